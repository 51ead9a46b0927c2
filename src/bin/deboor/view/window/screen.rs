//! The device and the window's surface, and egui's drawing on it.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use deboor::Error;
use deboor::wgpu::{self, CurrentSurfaceTexture, DeviceType};
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use crate::failure::Result;

/// The window's device, for any thread.
#[derive(Clone)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// The first thing that went wrong with it.
    failure: Arc<OnceLock<String>>,
    turn: Arc<Mutex<()>>,
}

impl Gpu {
    /// Configuring a surface fails if another thread submits meanwhile.
    pub fn take_turn(&self) -> MutexGuard<'_, ()> {
        self.turn.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn check(&self) -> Result<(), Error> {
        self.failure.get().map_or(Ok(()), |why| Err(Error::Device(why.trim_end().into())))
    }
}

pub struct Screen {
    pub gpu: Gpu,
    pub adapter_name: String,
    pub egui: egui_wgpu::Renderer,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    window: Arc<Window>,
}

impl Screen {
    pub fn new(events: &ActiveEventLoop, window: Arc<Window>) -> Result<Self> {
        let display = Box::new(events.owned_display_handle());
        let instance = wgpu::Instance::new(
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(display),
        );
        let no_adapter =
            || Error::NoAdapter("none that runs compute shaders can draw in this window".into());
        let surface = instance.create_surface(Arc::clone(&window)).map_err(|_| no_adapter())?;
        let adapter = best_adapter(&instance, &surface).ok_or_else(no_adapter)?;
        let (device, queue) =
            pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
                required_limits: adapter.limits(),
                ..Default::default()
            }))?;
        let failure = Arc::new(OnceLock::new());
        let [on_error, on_loss] = [(); 2].map(|()| Arc::clone(&failure));
        device.on_uncaptured_error(Arc::new(move |error| _ = on_error.set(error.to_string())));
        device
            .set_device_lost_callback(move |_, why| _ = on_loss.set(format!("it was lost: {why}")));

        let mut config = surface.get_default_config(&adapter, 1, 1).ok_or_else(no_adapter)?;
        let formats = surface.get_capabilities(&adapter).formats;
        config.format = egui_wgpu::preferred_framebuffer_format(&formats)?;
        config.present_mode = wgpu::PresentMode::AutoVsync;
        config.desired_maximum_frame_latency = 1;
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        Ok(Self {
            egui: egui_wgpu::Renderer::new(&device, config.format, options),
            adapter_name: adapter.get_info().name,
            gpu: Gpu { device, queue, failure, turn: Arc::default() },
            instance,
            surface,
            config,
            is_configured: false,
            window,
        })
    }

    pub fn update_textures(&mut self, changes: &mut egui::TexturesDelta) {
        for (id, deltas) in changes.set.drain() {
            for delta in deltas {
                self.egui.update_texture(&self.gpu.device, &self.gpu.queue, id, &delta);
            }
        }
        changes.free.drain().for_each(|id| self.egui.free_texture(&id));
    }

    /// The texture to paint, unless the window cannot take one now.
    pub fn next_frame(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        let most = self.gpu.device.limits().max_texture_dimension_2d;
        let size = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.clamp(1, most));
        if !self.is_configured || size != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size;
            let _turn = self.gpu.take_turn();
            self.surface.configure(&self.gpu.device, &self.config);
        }
        self.gpu.check()?;
        let current = self.surface.get_current_texture();
        self.is_configured = matches!(current, CurrentSurfaceTexture::Success(_));
        match current {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => {
                return Ok(Some(frame));
            }
            CurrentSurfaceTexture::Occluded => return Ok(None),
            CurrentSurfaceTexture::Lost => {
                self.surface = self.instance.create_surface(Arc::clone(&self.window))?;
            }
            _ => {}
        }
        self.window.request_redraw();
        Ok(None)
    }

    pub fn present(
        &mut self,
        frame: wgpu::SurfaceTexture,
        meshes: &[egui::ClippedPrimitive],
        pixels_per_point: f32,
    ) -> Result {
        let size_in_pixels = [self.config.width, self.config.height];
        let screen = egui_wgpu::ScreenDescriptor { size_in_pixels, pixels_per_point };
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        self.egui.update_buffers(&self.gpu.device, &self.gpu.queue, &mut encoder, meshes, &screen);
        let target = frame.texture.create_view(&Default::default());
        let pass = begin_pass(&mut encoder, &target, Some(wgpu::Color::BLACK));
        self.egui.render(&mut pass.forget_lifetime(), meshes, &screen);
        self.gpu.queue.submit([encoder.finish()]);
        self.window.pre_present_notify();
        self.gpu.queue.present(frame);
        Ok(self.gpu.check()?)
    }
}

/// A pass that clears its target or else draws over it.
pub fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    target: &wgpu::TextureView,
    clear: Option<wgpu::Color>,
) -> wgpu::RenderPass<'a> {
    let load = clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear);
    let color = wgpu::RenderPassColorAttachment {
        view: target,
        depth_slice: None,
        resolve_target: None,
        ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
    };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(color)],
        ..Default::default()
    })
}

/// wgpu's own choice could lack compute shaders, and panics at an unknown `WGPU_ADAPTER_NAME`.
fn best_adapter(instance: &wgpu::Instance, surface: &wgpu::Surface) -> Option<wgpu::Adapter> {
    let name = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();

    let usable = |adapter: &wgpu::Adapter| {
        adapter.is_surface_supported(surface)
            && deboor::gpu::supports(adapter)
            && adapter.get_info().name.to_lowercase().contains(&name)
    };
    let adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    adapters.into_iter().filter(usable).min_by_key(|adapter| {
        let kind = adapter.get_info().device_type;
        (kind == DeviceType::Cpu, kind != DeviceType::DiscreteGpu)
    })
}
