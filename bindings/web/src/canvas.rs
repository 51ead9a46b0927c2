//! A device, and frames on a canvas.

use std::task::Poll;

use deboor::gpu::{Painter, Pipelines, Status};
use deboor::io::parse_color;
use deboor::scene::{Clip, RenderOptions, Shading};
use deboor::wgpu::{self, CurrentSurfaceTexture};
use deboor::{Camera as Lens, View};
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

use crate::Result;
use crate::camera::Camera;
use crate::lines::Snapshot;
use crate::scene::Scene;

/// How a scene is drawn. What is not given is as the scene's file asks.
#[wasm_bindgen]
pub struct Look {
    options: RenderOptions,
    tolerance: f64,
    max_segments: Option<u64>,
    shading: Option<Shading>,
    clip: Option<Clip>,
}

#[wasm_bindgen]
impl Look {
    #[wasm_bindgen(constructor)]
    pub fn new(
        background: &str,
        tolerance: f64,
        depth: bool,
        max_segments: Option<f64>,
        shading: Option<String>,
        clip: Option<Vec<f64>>,
    ) -> Result<Self> {
        let clip = clip.map(|numbers| match numbers.as_chunks() {
            (planes, []) => Ok(Clip::new(planes.iter().copied())?),
            _ => Err(JsError::new("clip: a plane is four numbers")),
        });
        let look = Self {
            options: RenderOptions::default()
                .with_background(parse_color(background)?)
                .with_depth(depth),
            tolerance,
            max_segments: max_segments.map(|most| most as u64),
            shading: shading.as_deref().map(str::parse).transpose()?,
            clip: clip.transpose()?,
        };
        look.applied(View::new(Lens::default(), [1, 1])).validate()?;
        Ok(look)
    }

    fn applied(&self, mut view: View) -> View {
        (view.tolerance, view.max_segments) = (self.tolerance, self.max_segments);
        view.with_shading(self.shading.unwrap_or(view.shading))
            .with_clip(self.clip.unwrap_or(view.clip))
    }
}

#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum Progress {
    Waiting,
    Redraw,
    Done,
}

impl From<Status> for Progress {
    fn from(status: Status) -> Self {
        match status {
            Status::Waiting => Self::Waiting,
            Status::Redraw => Self::Redraw,
            _ => Self::Done,
        }
    }
}

#[wasm_bindgen]
pub struct Canvas {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) painter: Painter,
    pub(crate) config: wgpu::SurfaceConfiguration,
    surface: wgpu::Surface<'static>,
}

#[wasm_bindgen]
impl Canvas {
    pub async fn open(canvas: HtmlCanvasElement) -> Result<Self> {
        let size = [canvas.width(), canvas.height()].map(|side| side.max(1));
        let instance = wgpu::Instance::default();
        let surface = instance.create_surface(wgpu::SurfaceTarget::Canvas(canvas))?;
        let wanted = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        let adapter = instance.request_adapter(&wanted).await?;
        let most = adapter.limits();
        let required_limits = wgpu::Limits {
            max_buffer_size: most.max_buffer_size,
            max_storage_buffer_binding_size: most.max_storage_buffer_binding_size,
            ..wgpu::Limits::default().using_resolution(most)
        };
        let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
        let (device, queue) = adapter.request_device(&descriptor).await?;
        let config = surface.get_default_config(&adapter, size[0], size[1]);
        let mut config =
            config.ok_or_else(|| JsError::new("the adapter cannot draw on a canvas"))?;
        config.alpha_mode = wgpu::CompositeAlphaMode::PreMultiplied;
        surface.configure(&device, &config);
        let painter = Painter::new(&Pipelines::new(&device, None)?, config.format)?;
        Ok(Self { device, queue, painter, config, surface })
    }

    pub fn draw(&mut self, scene: &Scene, camera: &Camera, look: &Look) -> Result {
        let (Self { device, queue, painter, config, surface }, document) = (self, &scene.document);
        let view = camera.view().with_shading(document.shading.unwrap_or_default());
        let view = look.applied(view.with_clip(document.clip));
        if [config.width, config.height] != view.size {
            [config.width, config.height] = view.size;
            surface.configure(device, config);
        }
        let mut encoder = device.create_command_encoder(&Default::default());
        painter.prepare(device, queue, &mut encoder, &document.scene, &view, &look.options)?;
        let CurrentSurfaceTexture::Success(frame) = surface.get_current_texture() else {
            return Err(JsError::new("the canvas gave no texture to draw on"));
        };
        painter.paint(device, &mut encoder, &frame.texture.create_view(&Default::default()))?;
        queue.submit([encoder.finish()]);
        queue.present(frame);
        Ok(())
    }

    pub fn poll(&mut self) -> Result<Progress> {
        Ok(self.painter.tessellator_mut().poll(&self.device)?.into())
    }

    /// The segments, the tolerance in the canvas's pixels, and the bytes on the device.
    pub fn stats(&self) -> Vec<f64> {
        let stats = self.painter.tessellator().stats();
        vec![
            stats.segments as f64,
            stats.tolerance,
            (stats.scene_bytes + stats.output_bytes) as f64,
        ]
    }

    #[wasm_bindgen(js_name = requestPick)]
    pub fn request_pick(&mut self, x: f64, y: f64, radius: f64) {
        self.painter.tessellator_mut().request_pick([x, y], radius);
    }

    /// Once it is known: the curve, its parameter, the distance and the position, or an empty list.
    #[wasm_bindgen(js_name = takePick)]
    pub fn take_pick(&mut self, scene: &Scene) -> Option<Vec<f64>> {
        let Poll::Ready(hit) = self.painter.tessellator_mut().take_pick(&scene.document.scene)
        else {
            return None;
        };
        Some(hit.map_or(Vec::new(), |hit| {
            [[scene.number(hit.id).into(), hit.parameter, hit.distance], hit.position.to_array()]
                .concat()
        }))
    }

    pub fn snapshot(&self, scene: &Scene) -> Snapshot {
        Snapshot::new(&self.device, &self.queue, self.painter.tessellator(), scene)
    }
}
