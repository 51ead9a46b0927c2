//! The least code that draws a curve in a host's own winit and wgpu loop. The lines that concern
//! deboor are numbered; the rest is what any wgpu window needs.
//!
//! `cargo run --release --example minimal`

use std::error::Error;
use std::sync::Arc;

use deboor::gpu::Renderer;
use deboor::{Camera, Color, Curve, Scene, Style, View, wgpu};
use wgpu::CurrentSurfaceTexture::{Suboptimal, Success};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

struct Host {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    queue: wgpu::Queue,
    scene: Scene,
    renderer: Renderer,
}

impl Host {
    async fn new(events: &ActiveEventLoop) -> Result<Self, Box<dyn Error>> {
        let window =
            Arc::new(events.create_window(Window::default_attributes().with_title("minimal"))?);
        let instance = wgpu::Instance::default();
        let surface = instance.create_surface(Arc::clone(&window))?;
        let options = wgpu::RequestAdapterOptions {
            compatible_surface: Some(&surface),
            ..Default::default()
        };
        let adapter = instance.request_adapter(&options).await?;
        let (device, queue) = adapter.request_device(&Default::default()).await?;
        let config = surface.get_default_config(&adapter, 1, 1).ok_or("no surface format")?;
        surface.configure(&device, &config);

        // 1. Make a scene, and a renderer for the target's format.
        let points = [[0, 0], [5, 1], [6, 6], [2, 6], [3, 0], [8, 0], [10, 4]];
        let mut scene = Scene::new();
        scene.add(Curve::bspline(3, points)?, Style::new(Color::rgb(20, 115, 230), 8.0))?;
        let renderer = Renderer::new(&device, config.format)?;

        Ok(Self { window, surface, config, device, queue, scene, renderer })
    }

    fn draw(&mut self) -> Result<(), deboor::Error> {
        let size = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.max(1));
        if size != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size;
            self.surface.configure(&self.device, &self.config);
        }
        let (Success(frame) | Suboptimal(frame)) = self.surface.get_current_texture() else {
            self.surface.configure(&self.device, &self.config);
            return Ok(());
        };
        let mut encoder = self.device.create_command_encoder(&Default::default());

        // 2. Before the pass, upload what changed and record the tessellation.
        let camera = Camera::default().fit(self.scene.bounds());
        let view = View::new(camera, size).with_pixel_ratio(self.window.scale_factor());
        self.renderer.prepare(&self.device, &self.queue, &mut encoder, &self.scene, &view)?;

        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(wgpu::Color::WHITE),
                    ..Default::default()
                },
                view: &frame.texture.create_view(&Default::default()),
                resolve_target: None,
                depth_slice: None,
            })],
            ..Default::default()
        });

        // 3. Draw, among whatever else the pass holds.
        self.renderer.render(&mut pass);

        drop(pass);
        self.queue.submit([encoder.finish()]);
        self.queue.present(frame);
        self.window.request_redraw();
        Ok(())
    }
}

struct App(Option<Host>);

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.0 = Some(pollster::block_on(Host::new(events)).expect("opening the window"));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &mut self.0) {
            (WindowEvent::RedrawRequested, Some(host)) => host.draw().expect("drawing"),
            (WindowEvent::CloseRequested, _) => {
                self.0 = None;
                events.exit();
            }
            _ => {}
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    Ok(EventLoop::new()?.run_app(&mut App(None))?)
}
