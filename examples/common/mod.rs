//! A window that redraws all the time, for the examples whose point lies elsewhere.
//! `minimal.rs` shows a whole loop in one file.

use std::sync::Arc;

use deboor::glam::DVec2;
use deboor::scene::Navigation;
use deboor::wgpu::{self, CurrentSurfaceTexture};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{MouseScrollDelta, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

pub trait Example: Sized {
    fn new(host: &Host) -> Result<Self>;

    /// The camera that the mouse is to move, if there is one.
    fn navigation(&mut self) -> Option<&mut Navigation> {
        None
    }

    fn event(&mut self, _host: &Host, _event: &WindowEvent) {}

    fn draw(&mut self, host: &Host, encoder: &mut wgpu::CommandEncoder, target: &Target) -> Result;
}

pub struct Host {
    pub window: Arc<Window>,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub format: wgpu::TextureFormat,
}

/// The texture of one frame.
#[allow(dead_code, reason = "each example uses a part")]
pub struct Target {
    pub size: [u32; 2],
    pub view: wgpu::TextureView,
}

#[allow(dead_code, reason = "each example uses a part")]
impl Target {
    /// Begins a pass on a dark background.
    pub fn pass(&self, encoder: &mut wgpu::CommandEncoder) -> wgpu::RenderPass<'static> {
        let load = wgpu::LoadOp::Clear(wgpu::Color { r: 0.04, g: 0.05, b: 0.09, a: 1.0 });
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        let view = &self.view;
        let color =
            wgpu::RenderPassColorAttachment { view, ops, depth_slice: None, resolve_target: None };
        let pass =
            wgpu::RenderPassDescriptor { color_attachments: &[Some(color)], ..Default::default() };
        encoder.begin_render_pass(&pass).forget_lifetime()
    }
}

pub fn run<E: Example>() -> Result {
    Ok(EventLoop::new()?.run_app(&mut App::<E>(None))?)
}

struct Running<E> {
    example: E,
    surface: wgpu::Surface<'static>,
    /// Its width is 0 while the surface needs configuring.
    config: wgpu::SurfaceConfiguration,
    host: Host,
    pointer: DVec2,
    is_pressed: bool,
}

impl<E: Example> Running<E> {
    async fn new(events: &ActiveEventLoop) -> Result<Self> {
        let attributes = Window::default_attributes().with_title(env!("CARGO_CRATE_NAME"));
        let window = Arc::new(
            events.create_window(attributes.with_inner_size(LogicalSize::new(1000, 640)))?,
        );
        let display = Box::new(events.owned_display_handle());
        let instance = wgpu::Instance::new(
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(display),
        );
        let surface = instance.create_surface(Arc::clone(&window))?;
        let adapter =
            wgpu::util::initialize_adapter_from_env_or_default(&instance, Some(&surface)).await?;
        let (device, queue) = adapter.request_device(&Default::default()).await?;
        let mut config = surface.get_default_config(&adapter, 0, 0).ok_or("no surface format")?;
        config.format =
            egui_wgpu::preferred_framebuffer_format(&surface.get_capabilities(&adapter).formats)?;
        config.present_mode = wgpu::PresentMode::AutoVsync;
        let host = Host { window, device, queue, format: config.format };
        Ok(Self {
            example: E::new(&host)?,
            surface,
            config,
            host,
            pointer: DVec2::ZERO,
            is_pressed: false,
        })
    }

    /// A drag orbits in 3D and pans in 2D, and the wheel zooms.
    fn event(&mut self, event: &WindowEvent) {
        self.example.event(&self.host, event);
        let Some(navigation) = self.example.navigation() else { return };
        match *event {
            WindowEvent::MouseInput { state, .. } => self.is_pressed = state.is_pressed(),
            WindowEvent::CursorMoved { position, .. } => {
                let from = std::mem::replace(&mut self.pointer, DVec2::new(position.x, position.y));
                match (self.is_pressed, navigation.is_3d()) {
                    (true, true) => navigation.orbit(self.pointer - from),
                    (true, false) => navigation.pan(from, self.pointer),
                    (false, _) => {}
                }
            }
            WindowEvent::MouseWheel { delta, .. } => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines.into(),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / 40.0,
                };
                navigation.zoom(self.pointer, 1.25_f64.powf(notches));
            }
            _ => {}
        }
    }

    fn draw(&mut self) -> Result {
        let Self { example, surface, config, host, .. } = self;
        host.window.request_redraw();
        let size = <[u32; 2]>::from(host.window.inner_size()).map(|side| side.max(1));
        if [config.width, config.height] != size {
            [config.width, config.height] = size;
            surface.configure(&host.device, config);
        }
        let (CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame)) =
            surface.get_current_texture()
        else {
            config.width = 0;
            return Ok(());
        };
        if let Some(navigation) = example.navigation() {
            navigation.resize(size, host.window.scale_factor());
        }
        let target = Target { size, view: frame.texture.create_view(&Default::default()) };
        let mut encoder = host.device.create_command_encoder(&Default::default());
        example.draw(host, &mut encoder, &target)?;
        host.queue.submit([encoder.finish()]);
        host.queue.present(frame);
        Ok(())
    }
}

struct App<E>(Option<Running<E>>);

impl<E: Example> ApplicationHandler for App<E> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.0 = Some(pollster::block_on(Running::new(events)).expect("starting the example"));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(running) = &mut self.0 else { return };
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::RedrawRequested => running.draw().expect("drawing"),
            event => running.event(&event),
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.0 = None;
    }
}
