//! The event loop. Input runs the widgets; the window is painted only if their shapes or the
//! curves then differ from what it shows.

mod picture;
mod screen;
mod shown;
mod studio;
mod vertices;

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use super::model::{NoticeKind, Viewer};
use crate::failure::{Failure, Result, say};
use shown::Shown;

/// After so many devices have failed in a row, no other is tried.
const MOST_FAILURES: u32 = 3;
/// A device that has worked for this long does not count towards those.
const PROBATION: Duration = Duration::from_secs(10);
const NEW_DEVICE: &str = "A new device was opened";

pub fn run(viewer: Viewer) -> Result {
    let events = EventLoop::new().map_err(|error| {
        // winit's messages start with a place in its source.
        let message = error.to_string();
        no_window(format_args!("no display: {}", message.rsplit(": ").next().unwrap_or_default()))
    })?;
    let mut app = App { viewer, shown: None, failure: None, losses: 0 };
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
    /// Devices that the window has lost in a row.
    losses: u32,
}

impl App {
    /// Does something with the window, and ends the loop if that fails or the user has quit.
    fn act(
        &mut self,
        events: &ActiveEventLoop,
        act: impl FnOnce(&mut Shown, &mut Viewer) -> Result,
    ) {
        if let Some(mut shown) = self.shown.take() {
            // egui and wgpu panic if the device is lost in the middle of their calls.
            let acted = catch_unwind(AssertUnwindSafe(|| act(&mut shown, &mut self.viewer)));
            let outcome = match (shown.screen.gpu.check(), acted) {
                (Err(loss), _) => self.recover(events, shown, loss),
                (_, Ok(result)) => result.map(|()| shown),
                (_, Err(_)) => Err(Failure::new("the window failed")),
            };
            self.shown = outcome.map_err(|failure| self.failure = Some(failure)).ok();
        }
        if self.failure.is_some() || self.viewer.has_quit {
            events.exit();
        }
    }

    /// Gives the window a new device. The viewer, with its edits, knows none.
    fn recover(
        &mut self,
        events: &ActiveEventLoop,
        lost: Shown,
        loss: deboor::Error,
    ) -> Result<Shown> {
        self.losses = if lost.opened.elapsed() < PROBATION { self.losses + 1 } else { 1 };
        if self.losses > MOST_FAILURES {
            return Err(loss.into());
        }
        let window = Arc::clone(&lost.window);
        // A window has one surface at a time.
        _ = catch_unwind(AssertUnwindSafe(|| drop(lost)));
        say(format_args!("warning: {loss}; opening a new one"));
        self.viewer.notify(NoticeKind::Warning, format_args!("{NEW_DEVICE}: {loss}"));
        Shown::new(events, window)
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.shown.is_none() {
            match open_window(events, &self.viewer).and_then(|window| Shown::new(events, window)) {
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

fn open_window(events: &ActiveEventLoop, viewer: &Viewer) -> Result<Arc<Window>> {
    let mut size = LogicalSize::new(1280.0_f64, 800.0);
    if let Some(monitor) = events.primary_monitor().filter(|monitor| monitor.size().width > 1) {
        let most: LogicalSize<f64> = monitor.size().to_logical(monitor.scale_factor());
        size = LogicalSize::new(size.width.min(most.width), size.height.min(most.height));
    }
    let attributes = Window::default_attributes()
        .with_title(viewer.title())
        .with_inner_size(size)
        .with_min_inner_size(LogicalSize::new(400, 240));
    Ok(Arc::new(events.create_window(attributes)?))
}
