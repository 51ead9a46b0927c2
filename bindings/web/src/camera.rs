//! A camera that the user moves, or that the page has fixed. Pixels are the canvas's own.

use std::borrow::Cow;

use deboor::View;
use deboor::glam::DVec2;
use deboor::io::Appearance;
use deboor::scene::Navigation;
use wasm_bindgen::prelude::*;

use crate::Result;
use crate::scene::{Scene, point};

#[wasm_bindgen]
#[derive(Default)]
pub struct Camera {
    navigation: Navigation,
    fixed: Option<deboor::Camera>,
}

impl Camera {
    pub(crate) fn view(&self) -> View {
        let mut view = self.navigation.view();
        view.camera = self.fixed.unwrap_or(view.camera);
        view
    }

    fn fix(&mut self, camera: deboor::Camera) -> Result {
        View::new(camera, self.navigation.size()).validate()?;
        self.fixed = Some(camera);
        Ok(())
    }
}

#[wasm_bindgen]
impl Camera {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn resize(&mut self, width: u32, height: u32, scale: f64) {
        self.navigation.resize([width, height], scale);
    }

    pub fn fit(&mut self, scene: &Scene) {
        let mut navigation = Navigation::for_scene(&scene.document.scene, scene.document.up);
        navigation.resize(self.navigation.size(), self.navigation.scale());
        *self = Self { navigation, fixed: None };
    }

    #[wasm_bindgen(js_name = fixWindow)]
    pub fn fix_window(&mut self, scene: &Scene, corners: Vec<f64>) -> Result {
        let mut look = Appearance::default();
        look.window =
            Some(corners.try_into().map_err(|_| JsError::new("window: it is four numbers"))?);
        self.fix(look.apply(&mut Cow::Borrowed(&scene.document), [1, 1])?.camera)
    }

    #[wasm_bindgen(js_name = fixSight)]
    pub fn fix_sight(
        &mut self,
        eye: &[f64],
        target: &[f64],
        up: Option<Vec<f64>>,
        fov: Option<f64>,
    ) -> Result {
        let camera = deboor::Camera::perspective(point(eye)?, point(target)?);
        let camera = up.as_deref().map(point).transpose()?.map_or(camera, |up| camera.with_up(up));
        self.fix(fov.map_or(camera, |fov| camera.with_fov(fov)))
    }

    #[wasm_bindgen(js_name = is3d)]
    pub fn is_3d(&self) -> bool {
        self.navigation.is_3d()
    }

    #[wasm_bindgen(js_name = set3d)]
    pub fn set_3d(&mut self, is_3d: bool) {
        self.navigation.set_3d(is_3d);
    }

    pub fn pan(&mut self, x: f64, y: f64) {
        let middle = self.navigation.middle();
        self.navigation.pan(middle, middle + DVec2::new(x, y));
    }

    pub fn zoom(&mut self, factor: f64, x: f64, y: f64) {
        self.navigation.zoom(DVec2::new(x, y), factor);
    }

    pub fn orbit(&mut self, x: f64, y: f64) {
        self.navigation.orbit(DVec2::new(x, y));
    }

    #[wasm_bindgen(js_name = centerOn)]
    pub fn center_on(&mut self, center: &[f64]) -> Result {
        self.navigation.center_on(point(center)?);
        Ok(())
    }

    pub fn project(&self, place: &[f64]) -> Result<Option<Vec<f64>>> {
        Ok(self.view().project(point(place)?).map(|pixel| pixel.to_array().into()))
    }

    pub fn unproject(&self, x: f64, y: f64, like: &[f64]) -> Result<Option<Vec<f64>>> {
        Ok(self.view().unproject([x, y], point(like)?).map(|place| place.to_array().into()))
    }
}
