//! Draws the curves and their overlays on a texture. It goes to another thread for each frame, so
//! that the window answers while a large drawing is uploaded, its shaders compile and it is drawn.

use std::sync::Arc;
use std::time::Duration;

use deboor::glam::DVec2;
use deboor::gpu::{self, Headless, Painter, Pipelines, Renderer, Status};
use deboor::io::Document;
use deboor::scene::RenderOptions;
use deboor::wgpu::{self, TextureFormat, TextureUsages};
use deboor::{Color, Error, Scene, View};

use super::screen::{Gpu, begin_pass};
use super::vertices::VertexDots;

/// Colours blend as their sRGB values, as they do in `deboor render`.
const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
const POLL: Duration = Duration::from_micros(500);

/// What a frame is to show.
pub struct Order {
    pub document: Arc<Document>,
    /// The overlays' lines, if they have changed.
    pub lines: Option<Scene>,
    pub view: View,
    pub is_3d: bool,
    pub paper: Color,
    pub shows_vertices: bool,
    /// A pixel and a radius.
    pub pick: Option<(DVec2, f64)>,
    /// False if only the pick is new.
    pub paints: bool,
    /// Whether the numbers at the ends of the colour map may have changed.
    pub is_recolored: bool,
}

pub struct Studio {
    pub curves: Painter,
    /// The last frame, on the window's device.
    pub picture: wgpu::TextureView,
    pub color_range: Option<[f64; 2]>,
    window: Gpu,
    /// A software adapter takes seconds for a frame, which on one device would hold up the window's.
    own: Option<(Headless, wgpu::TextureView)>,
    lines: Renderer,
    line_scene: Scene,
    dots: Option<VertexDots>,
}

impl Studio {
    pub fn new(window: Gpu) -> Result<Self, Error> {
        let is_software = window.device.adapter_info().device_type == wgpu::DeviceType::Cpu;
        let own = is_software.then(Headless::new).transpose()?;
        let pipelines =
            Pipelines::new(own.as_ref().map_or(&window.device, Headless::device), None)?;
        let canvas = own.as_ref().map(|own| texture(own.device(), [1, 1]));
        Ok(Self {
            curves: Painter::new(&pipelines, FORMAT)?,
            picture: texture(&window.device, [1, 1]),
            color_range: None,
            own: canvas.zip(own).map(|(canvas, own)| (own, canvas)),
            window,
            lines: Renderer::with_pipelines(&pipelines, FORMAT)?,
            line_scene: Scene::new(),
            dots: None,
        })
    }

    /// Draws and waits. Returns whether another frame would be finer.
    pub fn run(&mut self, mut order: Order) -> Result<bool, Error> {
        let Gpu { device, queue, .. } = self.window.clone();
        let size = order.view.size;
        if size != [self.picture.texture().width(), self.picture.texture().height()] {
            self.picture = texture(&device, size);
            self.own.iter_mut().for_each(|(own, canvas)| *canvas = texture(own.device(), size));
        }
        let (device, queue, canvas) = match &self.own {
            Some((own, canvas)) => (own.device().clone(), own.queue().clone(), canvas.clone()),
            None => (device, queue, self.picture.clone()),
        };
        if let Some(lines) = order.lines.take() {
            self.line_scene = lines;
        }
        if order.is_recolored {
            self.color_range = order.document.scene.color_range();
        }
        let paints = order.paints;
        let mut encoder = device.create_command_encoder(&Default::default());
        self.record(&device, &queue, &mut encoder, &canvas, order)?;
        let turn = self.own.is_none().then(|| self.window.take_turn());
        let done = Arc::new(());
        let token = Arc::clone(&done);
        encoder.on_submitted_work_done(move || drop(token));
        queue.submit([encoder.finish()]);
        drop(turn);
        // A wait would keep OpenGL's context from the window.
        while Arc::strong_count(&done) > 1 {
            gpu::poll(&device, wgpu::PollType::Poll)?;
            self.window.check()?;
            std::thread::sleep(POLL);
        }
        let statuses = [self.curves.tessellator_mut(), self.lines.tessellator_mut()]
            .map(|it| it.poll(&device));
        let mut is_coarse = false;
        for status in statuses {
            is_coarse |= status? != Status::Done;
        }
        if paints {
            self.hand_over()?;
        }
        Ok(is_coarse)
    }

    fn record(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        canvas: &wgpu::TextureView,
        order: Order,
    ) -> Result<(), Error> {
        let Order { document, view, pick, .. } = order;
        if let Some((pixel, radius)) = pick {
            self.curves.tessellator_mut().request_pick(pixel, radius);
        }
        let options = RenderOptions::default().with_background(order.paper);
        self.curves.prepare(device, queue, encoder, &document.scene, &view, &options)?;
        // An edit waits for this.
        drop(document);
        if !order.paints {
            return Ok(());
        }
        self.curves.paint(device, encoder, canvas)?;
        // Under a coarse tolerance the selection's glow still shows the true curve.
        let plain = View::new(view.camera, view.size).with_pixel_ratio(view.pixel_ratio);
        let exact = plain.with_tolerance(view.tolerance.min(plain.tolerance));
        self.lines.prepare(device, queue, encoder, &self.line_scene, &exact)?;
        self.lines.render(&mut begin_pass(encoder, canvas, None));
        if order.shows_vertices {
            let dots = self.dots.get_or_insert_with(|| VertexDots::new(device, FORMAT));
            dots.draw(device, encoder, canvas, self.curves.tessellator(), &view, order.is_3d);
        }
        Ok(())
    }

    /// Copies the frame from a device of our own to the window's.
    fn hand_over(&self) -> Result<(), Error> {
        let Some((own, canvas)) = &self.own else { return Ok(()) };
        let size = canvas.texture().size();
        let row = (4 * size.width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row), ..Default::default() };
        let buffer = own.submit(|encoder| {
            let buffer = own.device().create_buffer(&wgpu::BufferDescriptor {
                label: Some("canvas"),
                size: u64::from(row) * u64::from(size.height),
                usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
                mapped_at_creation: false,
            });
            let target = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
            encoder.copy_texture_to_buffer(canvas.texture().as_image_copy(), target, size);
            encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., drop);
            Ok(buffer)
        })?;
        let bytes =
            buffer.get_mapped_range(..).map_err(|error| Error::Device(error.to_string()))?;
        self.window.queue.write_texture(
            self.picture.texture().as_image_copy(),
            &bytes,
            layout,
            size,
        );
        Ok(())
    }
}

pub fn texture(device: &wgpu::Device, [width, height]: [u32; 2]) -> wgpu::TextureView {
    let copied = TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
    let descriptor = wgpu::TextureDescriptor {
        label: Some("canvas"),
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING | copied,
        format: FORMAT,
        view_formats: &[],
        dimension: wgpu::TextureDimension::D2,
        size: wgpu::Extent3d { width, height, ..Default::default() },
        sample_count: 1,
        mip_level_count: 1,
    };
    device.create_texture(&descriptor).create_view(&Default::default())
}
