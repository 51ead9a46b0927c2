//! A whole picture on a texture, with the attachments that its depth needs.

use glam::DVec3;
use wgpu::{CompareFunction, TextureFormat};

use crate::gpu::device::catch;
use crate::gpu::{Pipelines, Renderer, Target, Tessellator};
use crate::scene::journal::{Change, Revision};
use crate::scene::projection::Projection;
use crate::scene::tessellation::{hull_bounds, hull_box, union};
use crate::scene::{Color, CurveId, Error, RenderOptions, Scene, View};

const DEPTH: TextureFormat = TextureFormat::Depth32Float;
/// The most that every device offers.
const SAMPLES: u32 = 4;

/// Draws what `deboor render` draws, for a host that has nothing else in the picture.
///
/// A flat scene is painted in its order. For any other, the painter keeps a depth buffer and four
/// samples a pixel, at 32 bytes a pixel. Like a [`Renderer`], it never submits or blocks.
#[derive(Debug)]
pub struct Painter {
    renderer: Renderer,
    size: [u32; 2],
    background: Color,
    /// The samples and the depths.
    attachments: Option<[wgpu::TextureView; 2]>,
    hull: Hull,
}

impl Painter {
    /// A painter for textures of this format.
    ///
    /// # Errors
    /// [`Error::Device`] if the device is lost or out of memory.
    pub fn new(pipelines: &Pipelines, format: TextureFormat) -> Result<Self, Error> {
        let renderer = Renderer::unchecked(Tessellator::with_pipelines(pipelines)?, format.into());
        let (size, attachments, hull) = Default::default();
        Ok(Self { renderer, size, background: Color::WHITE, attachments, hull })
    }

    /// As [`Renderer::prepare`]. Of the options it takes the background and the depth.
    ///
    /// # Errors
    /// Those of [`Renderer::prepare`].
    pub fn prepare(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        scene: &Scene,
        view: &View,
        options: &RenderOptions,
    ) -> Result<(), Error> {
        let (seen, flat) = (view.projection()?, Target::new(self.renderer.target.format));
        let bounds = options.depth.then(|| self.hull.follow(scene)).flatten();
        let bounds = bounds.filter(|bounds| !seen.sees_flat(*bounds));
        let test = match seen.own_depth || seen.depth_falls() {
            true => CompareFunction::GreaterEqual,
            false => CompareFunction::LessEqual,
        };
        self.renderer.target =
            bounds.map_or(flat, |_| flat.with_samples(SAMPLES).with_depth(DEPTH, test));
        (self.size, self.background) = (view.size, options.background);
        let view = View { camera: view.camera.with_depth_bounds(bounds), ..*view };
        self.renderer.prepare(device, queue, encoder, scene, &view)
    }

    /// Clears `texture`, which has the view's size, and draws on it.
    ///
    /// # Errors
    /// [`Error::Device`] if there is no memory for the attachments. Nothing is recorded then.
    pub fn paint(
        &mut self,
        device: &wgpu::Device,
        encoder: &mut wgpu::CommandEncoder,
        texture: &wgpu::TextureView,
    ) -> Result<(), Error> {
        self.paint_from(0, device, encoder, texture)
    }

    /// The tessellator, for its figures and its buffers.
    pub fn tessellator(&self) -> &Tessellator {
        self.renderer.tessellator()
    }

    /// The tessellator, for polling and picking.
    pub fn tessellator_mut(&mut self) -> &mut Tessellator {
        self.renderer.tessellator_mut()
    }

    /// That in whose space the vertices of `view` are.
    pub(crate) fn projection(&self, view: &View) -> Result<Projection, Error> {
        let bounds = self.hull.bounds.filter(|_| self.is_deep());
        View { camera: view.camera.with_depth_bounds(bounds), ..*view }.projection()
    }

    pub(crate) fn is_deep(&self) -> bool {
        self.renderer.target.depth.is_some()
    }

    /// Paints the rows from `top` on that fit the texture.
    pub(crate) fn paint_from(
        &mut self,
        top: u32,
        device: &wgpu::Device,
        encoder: &mut wgpu::CommandEncoder,
        texture: &wgpu::TextureView,
    ) -> Result<(), Error> {
        self.fit_attachments(device, texture.texture().size())?;
        let target = self.renderer.target;
        let [r, g, b, a] = self.clear_color();
        let (samples, depths) = self.attachments.as_ref().map(|[a, b]| (a, b)).unzip();
        let color = wgpu::RenderPassColorAttachment {
            view: samples.unwrap_or(texture),
            depth_slice: None,
            resolve_target: samples.map(|_| texture),
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                store: samples.map_or(wgpu::StoreOp::Store, |_| wgpu::StoreOp::Discard),
            },
        };
        let farthest = wgpu::LoadOp::Clear(if target.surface().reversed_depth { 0.0 } else { 1.0 });
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(color)],
            depth_stencil_attachment: depths.map(|view| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: Some(wgpu::Operations { load: farthest, store: wgpu::StoreOp::Discard }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_viewport(0.0, -(top as f32), self.size[0] as f32, self.size[1] as f32, 0.0, 1.0);
        self.renderer.render(&mut pass);
        Ok(())
    }

    /// The background, premultiplied, as the target takes it.
    fn clear_color(&self) -> [f64; 4] {
        let [r, g, b, a] = self.background.to_array().map(|byte| f64::from(byte) / 255.0);
        let [r, g, b] = [r, g, b].map(|part| match (self.renderer.target.linear, part > 0.04045) {
            (false, _) => part,
            (true, false) => part / 12.92,
            (true, true) => ((part + 0.055) / 1.055).powf(2.4),
        });
        [r * a, g * a, b * a, a]
    }

    fn fit_attachments(
        &mut self,
        device: &wgpu::Device,
        size: wgpu::Extent3d,
    ) -> Result<(), Error> {
        let is_deep = self.is_deep();
        let stale = self.attachments.take_if(|[old, _]| !is_deep || old.texture().size() != size);
        stale
            .into_iter()
            .flatten()
            .for_each(|view| crate::gpu::device::browser::retire_texture(view.texture()));
        if is_deep && self.attachments.is_none() {
            let make =
                |format| attachment(device, format, size, SAMPLES, wgpu::TextureUsages::empty());
            self.attachments =
                Some(catch(device, || Ok([self.renderer.target.format, DEPTH].map(make)))?);
        }
        Ok(())
    }
}

pub(crate) fn attachment(
    device: &wgpu::Device,
    format: TextureFormat,
    size: wgpu::Extent3d,
    sample_count: u32,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureView {
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("deboor picture"),
        size,
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | usage,
        view_formats: &[],
    });
    texture.create_view(&wgpu::TextureViewDescriptor::default())
}

/// A box around the visible curves. Moved points only widen it, so that an edit costs little.
#[derive(Debug, Default)]
struct Hull {
    bounds: Option<[DVec3; 2]>,
    /// The moment and the last curve that it has seen.
    seen: Option<(Revision, Option<CurveId>)>,
}

impl Hull {
    fn follow(&mut self, scene: &Scene) -> Option<[DVec3; 2]> {
        let widened = self.seen.and_then(|(revision, last)| {
            let mut changed = Vec::new();
            for (id, change) in scene.journal.since(revision)? {
                changed.push(matches!(change, Change::Points(_)).then_some(*id)?);
            }
            changed.dedup();
            let items =
                changed.into_iter().filter_map(|id| scene.get(id).ok()).chain(scene.after(last));
            let boxes = items.filter(|item| item.visible).map(|item| hull_box(&item.curve.net()));
            Some(boxes.chain(self.bounds).reduce(union))
        });
        self.bounds = widened.unwrap_or_else(|| hull_bounds(scene));
        self.seen = Some((scene.journal.now(), scene.iter().next_back().map(|item| item.id)));
        self.bounds
    }
}
