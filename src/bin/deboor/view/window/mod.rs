//! The event loop. Input runs the widgets; the window is painted only if their shapes or the
//! curves then differ from what it shows.

mod picture;
mod screen;
mod vertices;

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::ViewportId;
use egui::epaint::ClippedShape;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use super::model::Viewer;
use super::ui;
use crate::failure::{Failure, Result, say};
use picture::Picture;
use screen::Screen;

/// How often to ask whether the device has finished a frame.
const POLL: Duration = Duration::from_millis(2);
/// The widgets' own wishes run them no more often than this.
const LEAST_DELAY: Duration = Duration::from_millis(8);

pub fn run(viewer: Viewer) -> Result {
    let events = EventLoop::new().map_err(|error| {
        // winit's messages start with a place in its source.
        let message = error.to_string();
        no_window(format_args!("no display: {}", message.rsplit(": ").next().unwrap_or_default()))
    })?;
    let mut app = App { viewer, shown: None, failure: None };
    // winit panics if the window vanishes in the middle of a frame; the edits must outlive that.
    let ended = catch_unwind(AssertUnwindSafe(|| events.run_app(&mut app)));
    match app.viewer.rescue() {
        Some(Ok(path)) => say(format_args!("note: the edits are saved in {}", path.display())),
        Some(Err(error)) => say(format_args!("error: the edits are lost: {error}")),
        None => {}
    }
    ended.map_err(|_| Failure::new("the window failed"))??;
    app.failure.map_or(Ok(()), Err)
}

fn no_window(cause: impl Display) -> Failure {
    Failure::new(format_args!(
        "{cause}\n`deboor render FILE -o OUT.png` draws a picture with no display and no adapter"
    ))
}

struct App {
    viewer: Viewer,
    shown: Option<Shown>,
    failure: Option<Failure>,
}

impl App {
    /// Does something with the window, and ends the loop if that fails or the user has quit.
    fn act(
        &mut self,
        events: &ActiveEventLoop,
        act: impl FnOnce(&mut Shown, &mut Viewer) -> Result,
    ) {
        if let Some(Err(failure)) = self.shown.as_mut().map(|shown| act(shown, &mut self.viewer)) {
            (self.failure, self.shown) = (Some(failure), None);
        }
        if self.failure.is_some() || self.viewer.has_quit {
            events.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.shown.is_none() {
            match Shown::new(events, &self.viewer) {
                Ok(shown) => self.shown = Some(shown),
                Err(cause) => self.failure = Some(no_window(cause)),
            }
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if event == WindowEvent::Destroyed {
            self.shown = None;
            events.exit();
        }
        self.act(events, |shown, viewer| {
            match event {
                WindowEvent::RedrawRequested => return shown.paint(viewer),

                WindowEvent::CloseRequested => viewer.quit(),
                WindowEvent::Occluded(is_occluded) => {
                    shown.is_occluded = is_occluded;
                    shown.window.request_redraw();
                }
                _ => {}
            }
            if shown.input.on_window_event(&shown.window, &event).repaint {
                shown.due = Some(Instant::now());
            }
            Ok(())
        });
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        self.act(events, |shown, viewer| {
            let wake = shown.catch_up(viewer);
            events.set_control_flow(wake.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
            Ok(())
        });
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go before the display does.
        self.shown = None;
    }
}

/// The open window.
struct Shown {
    picture: Picture,
    screen: Screen,
    input: egui_winit::State,
    window: Arc<Window>,
    title: String,
    /// What the widgets last made, and its pixels per point.
    shapes: (Vec<ClippedShape>, f32),
    /// When the widgets must run again.
    due: Option<Instant>,
    is_occluded: bool,
}

impl Shown {
    fn new(events: &ActiveEventLoop, viewer: &Viewer) -> Result<Self> {
        let title = viewer.title();
        let mut size = LogicalSize::new(1280.0_f64, 800.0);
        if let Some(monitor) = events.primary_monitor().filter(|monitor| monitor.size().width > 1) {
            let most: LogicalSize<f64> = monitor.size().to_logical(monitor.scale_factor());
            size = LogicalSize::new(size.width.min(most.width), size.height.min(most.height));
        }
        let attributes = Window::default_attributes()
            .with_title(&title)
            .with_inner_size(size)
            .with_min_inner_size(LogicalSize::new(400, 240));
        let window = Arc::new(events.create_window(attributes)?);
        let mut screen = Screen::new(events, Arc::clone(&window))?;
        let picture = Picture::new(&mut screen)?;
        let context = egui::Context::default();
        ui::style(&context);
        let side = Some(screen.device.limits().max_texture_dimension_2d as usize);
        let scale = Some(window.scale_factor() as f32);
        let input = egui_winit::State::new(context, ViewportId::ROOT, events, scale, None, side);
        let (shapes, due) = ((Vec::new(), 1.0), Some(Instant::now()));
        Ok(Self { picture, screen, input, window, title, shapes, due, is_occluded: false })
    }

    /// Takes in what has happened, asks for a repaint if that shows, and says when to come back.
    fn catch_up(&mut self, viewer: &mut Viewer) -> Option<Instant> {
        if self.picture.poll(&self.screen, viewer) {
            self.due = Some(Instant::now());
        }
        if self.update(viewer) && !self.is_hidden() {
            self.window.request_redraw();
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
        let context = self.input.egui_ctx().clone();
        let figures = self.picture.figures(&self.screen);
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
        std::mem::replace(&mut self.shapes, shapes) != self.shapes || self.picture.is_stale(viewer)
    }

    fn is_hidden(&self) -> bool {
        let size = self.window.inner_size();
        self.is_occluded || size.width == 0 || size.height == 0
    }

    fn paint(&mut self, viewer: &mut Viewer) -> Result {
        self.update(viewer);
        if self.is_hidden() {
            return Ok(());
        }
        let Some(frame) = self.screen.next_frame()? else { return Ok(()) };
        if !self.picture.draw(&mut self.screen, viewer) {
            // The widgets have an error to show.
            self.due = Some(Instant::now());
        }
        let (shapes, scale) = self.shapes.clone();
        self.screen.present(frame, &self.input.egui_ctx().tessellate(shapes, scale), scale)
    }
}
