//! The curves and their overlays, kept in a texture so that the panel can change without them.

use std::sync::{Arc, OnceLock};
use std::task::Poll;
use std::time::{Duration, Instant};

use deboor::gpu::{Renderer, Status, Target};
use deboor::wgpu::{self, TextureFormat};
use deboor::{CurveId, Error, Scene, View};

use super::screen::{Screen, begin_pass};
use super::vertices::VertexDots;
use crate::view::model::{Click, NoticeKind, Overlays, Viewer};
use crate::view::ui::Figures;

/// Colours blend as their sRGB values, as they do in `deboor render`.
const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;
const DARK: wgpu::Color = wgpu::Color { r: 0.07, g: 0.075, b: 0.09, a: 1.0 };

/// All that the curves and the overlays' lines depend on.
#[derive(Clone, Copy, PartialEq)]
struct Content {
    /// Ids are never reused, so the first tells one drawing from another.
    drawing: Option<CurveId>,
    revision: u64,
    segment: Option<(CurveId, usize)>,
    overlays: Overlays,
}

impl Content {
    fn of(viewer: &Viewer) -> Self {
        Self {
            drawing: viewer.drawing.scene().iter().next().map(|item| item.id),
            revision: viewer.drawing.revision(),
            segment: viewer.selection.map(|selection| (selection.id, selection.segment)),
            overlays: viewer.overlays,
        }
    }
}

pub struct Picture {
    id: egui::TextureId,
    color: wgpu::TextureView,
    /// Only in 3D; in 2D later curves lie on top.
    depth: Option<wgpu::TextureView>,
    curves: Renderer,
    lines: Renderer,
    line_scene: (Option<Content>, Scene),
    dots: Option<VertexDots>,
    /// What the texture holds, with its view and whether it is dark.
    drawn: Option<(Content, View, bool)>,
    click: Option<Click>,
    /// Set to the time that the newest frame took, once the device has finished it.
    unfinished: Option<Arc<OnceLock<Duration>>>,
    frame_time: Option<Duration>,
}

impl Picture {
    pub fn new(screen: &mut Screen) -> Result<Self, Error> {
        let device = &screen.device;
        let color = texture(device, FORMAT, [1, 1]);
        Ok(Self {
            id: screen.egui.register_native_texture(device, &color, wgpu::FilterMode::Nearest),
            color,
            depth: None,
            curves: Renderer::new(device, FORMAT)?,
            lines: Renderer::new(device, FORMAT)?,
            line_scene: (None, Scene::new()),
            dots: None,
            drawn: None,
            click: None,
            unfinished: None,
            frame_time: None,
        })
    }

    pub fn figures<'a>(&self, screen: &'a Screen) -> Figures<'a> {
        let (stats, frame_time) = (self.curves.tessellator().stats(), self.frame_time);
        Figures { picture: self.id, adapter: &screen.adapter_name, stats, frame_time }
    }

    pub fn is_stale(&self, viewer: &Viewer) -> bool {
        viewer.click.is_some() || self.drawn != Some(wanted(viewer))
    }

    pub fn is_waiting(&self) -> bool {
        self.unfinished.is_some()
    }

    /// Takes in the figures and the pick of a finished frame, and says whether there was one.
    pub fn poll(&mut self, screen: &Screen, viewer: &mut Viewer) -> bool {
        let Some(unfinished) = &self.unfinished else { return false };
        let is_lost = screen.device.poll(wgpu::PollType::Poll).is_err();
        if unfinished.get().is_none() && !is_lost {
            return false;
        }
        self.frame_time = self.unfinished.take().and_then(|time| time.get().copied());
        for renderer in [&mut self.curves, &mut self.lines] {
            match renderer.tessellator_mut().poll(&screen.device) {
                Ok(Status::Redraw) => self.drawn = None,
                Ok(_) => {}
                Err(error) => viewer.notify(NoticeKind::Error, error),
            }
        }
        if let Poll::Ready(hit) = self.curves.tessellator_mut().take_pick(viewer.drawing.scene())
            && let Some(click) = self.click.take()
            && !viewer.is_pressed()
        {
            viewer.picked(click, hit.map(|hit| (hit.id, hit.parameter, hit.position)));
        }
        true
    }

    /// Brings the texture up to date. If it cannot, it tells the viewer why and returns false.
    pub fn draw(&mut self, screen: &mut Screen, viewer: &mut Viewer) -> bool {
        if !self.is_stale(viewer) {
            return true;
        }
        let started = Instant::now();
        self.drawn = Some(wanted(viewer));
        let mut encoder = screen.device.create_command_encoder(&Default::default());
        let recorded = self.record(screen, &mut encoder, viewer);
        screen.queue.submit([encoder.finish()]);
        if let Err(error) = recorded {
            viewer.notify(NoticeKind::Error, error);
            return false;
        }
        let time = Arc::clone(self.unfinished.insert(Arc::default()));
        screen.queue.on_submitted_work_done(move || _ = time.set(started.elapsed()));
        true
    }

    fn record(
        &mut self,
        screen: &mut Screen,
        encoder: &mut wgpu::CommandEncoder,
        viewer: &mut Viewer,
    ) -> Result<(), Error> {
        let (view, click) = (viewer.view(), viewer.click.take());
        self.fit_targets(screen, view.size, viewer.navigation.is_3d())?;
        let Screen { device, queue, .. } = screen;
        if let Some(click) = click {
            self.curves.tessellator_mut().request_pick(click.pixel, click.radius);
            self.click = Some(click);
        }
        let prepared = self.curves.prepare(device, queue, encoder, viewer.drawing.scene(), &view);
        let paper = if viewer.dark { DARK } else { wgpu::Color::WHITE };
        self.curves.render(&mut begin_pass(encoder, &self.color, Some(paper), self.depth.as_ref()));
        prepared?;

        let content = Some(Content::of(viewer));
        if self.line_scene.0 != content {
            self.line_scene = (content, viewer.overlay_scene()?);
        }
        // Under a coarse tolerance the selection's glow still shows the true curve.
        let exact = view.with_tolerance(view.tolerance.min(0.25));
        self.lines.prepare(device, queue, encoder, &self.line_scene.1, &exact)?;
        self.lines.render(&mut begin_pass(encoder, &self.color, None, None));
        if viewer.overlays.vertices {
            let dots = self.dots.get_or_insert_with(|| VertexDots::new(device, FORMAT));
            dots.draw(device, encoder, &self.color, self.curves.tessellator(), viewer);
        }
        Ok(())
    }

    fn fit_targets(
        &mut self,
        screen: &mut Screen,
        size: [u32; 2],
        is_3d: bool,
    ) -> Result<(), Error> {
        let device = &screen.device;
        let is_resized = size != [self.color.texture().width(), self.color.texture().height()];
        let is_switched = is_3d != self.depth.is_some();
        if is_switched {
            let flat = Target::new(FORMAT);
            let deep = flat.with_depth(DEPTH, wgpu::CompareFunction::GreaterEqual);
            self.curves = self.curves.share(device, if is_3d { deep } else { flat })?;
        }
        if is_switched || is_resized {
            self.depth = is_3d.then(|| texture(device, DEPTH, size));
            self.color = texture(device, FORMAT, size);
            let filter = wgpu::FilterMode::Nearest;
            screen.egui.update_egui_texture_from_wgpu_texture(device, &self.color, filter, self.id);
        }
        Ok(())
    }
}

fn wanted(viewer: &Viewer) -> (Content, View, bool) {
    (Content::of(viewer), viewer.view(), viewer.dark)
}

fn texture(device: &wgpu::Device, format: TextureFormat, size: [u32; 2]) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        label: Some("canvas"),
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
        format,
        view_formats: &[],
        dimension: wgpu::TextureDimension::D2,
        size: wgpu::Extent3d { width: size[0], height: size[1], ..Default::default() },
        sample_count: 1,
        mip_level_count: 1,
    };
    device.create_texture(&descriptor).create_view(&Default::default())
}
