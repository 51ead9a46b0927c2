//! The open window: its widgets, and when it is painted.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::ViewportId;
use egui::epaint::ClippedShape;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::picture::Picture;
use super::screen::Screen;
use crate::failure::Result;
use crate::view::model::Viewer;
use crate::view::ui;

/// How often to ask whether the device has finished a frame.
const POLL: Duration = Duration::from_millis(2);
/// The widgets' own wishes run them no more often than this.
const LEAST_DELAY: Duration = Duration::from_millis(8);

pub struct Shown {
    picture: Picture,
    pub screen: Screen,
    pub input: egui_winit::State,
    pub window: Arc<Window>,
    title: String,
    /// What the widgets last made, and its pixels per point.
    shapes: (Vec<ClippedShape>, f32),
    /// When the widgets must run again.
    pub due: Option<Instant>,
    pub is_occluded: bool,
    pub opened: Instant,
    /// Whether the widgets last said that a frame is slow.
    was_slow: bool,
}

impl Shown {
    pub fn new(events: &ActiveEventLoop, window: Arc<Window>) -> Result<Self> {
        let mut screen = Screen::new(events, Arc::clone(&window))?;
        let picture = Picture::new(&mut screen);
        let context = egui::Context::default();
        ui::style(&context);
        let side = Some(screen.gpu.device.limits().max_texture_dimension_2d as usize);
        let scale = Some(window.scale_factor() as f32);
        let input = egui_winit::State::new(context, ViewportId::ROOT, events, scale, None, side);
        let (shapes, due) = ((Vec::new(), 1.0), Some(Instant::now()));
        let (title, opened) = (window.title(), Instant::now());
        Ok(Self {
            picture,
            screen,
            input,
            window,
            title,
            shapes,
            due,
            is_occluded: false,
            opened,
            was_slow: false,
        })
    }

    /// Takes in what has happened, asks for a repaint if that shows, and says when to come back.
    pub fn catch_up(&mut self, viewer: &mut Viewer) -> Option<Instant> {
        let has_frame = self.picture.poll(&mut self.screen, viewer);
        if has_frame || self.was_slow != self.picture.is_slow() {
            self.due = Some(Instant::now());
        }
        let has_changed = self.update(viewer);
        if !self.is_hidden() {
            self.picture.order(&self.screen, viewer);
            if has_changed || has_frame {
                self.window.request_redraw();
            }
        }
        let poll = self.picture.is_waiting().then(|| Instant::now() + POLL);
        self.due.into_iter().chain(poll).min()
    }

    /// Runs the widgets if they are due, and says whether the window is out of date.
    fn update(&mut self, viewer: &mut Viewer) -> bool {
        if self.due.take_if(|due| *due <= Instant::now()).is_none() {
            return false;
        }
        viewer.poll_loading();
        viewer.poll_saving();
        let context = self.input.egui_ctx().clone();
        let figures = self.picture.figures(&self.screen);
        self.was_slow = figures.is_drawing;
        let input = self.input.take_egui_input(&self.window);
        let mut output = context.run_ui(input, |ui| ui::show(ui, viewer, &figures));
        self.input.handle_platform_output(&self.window, output.platform_output);
        self.screen.update_textures(&mut output.textures_delta);
        let delay = output.viewport_output.get(&ViewportId::ROOT).map(|root| root.repaint_delay);
        self.due = delay.and_then(|delay| Instant::now().checked_add(delay.max(LEAST_DELAY)));
        if self.title != viewer.title() {
            self.title = viewer.title();
            self.window.set_title(&self.title);
        }
        let shapes = (output.shapes, output.pixels_per_point);
        std::mem::replace(&mut self.shapes, shapes) != self.shapes
    }

    fn is_hidden(&self) -> bool {
        let size = self.window.inner_size();
        self.is_occluded || size.width == 0 || size.height == 0
    }

    pub fn paint(&mut self, viewer: &mut Viewer) -> Result {
        self.update(viewer);
        if self.is_hidden() {
            return Ok(());
        }
        let Some(frame) = self.screen.next_frame()? else { return Ok(()) };
        let (shapes, scale) = self.shapes.clone();
        self.screen.present(frame, &self.input.egui_ctx().tessellate(shapes, scale), scale)
    }
}
