//! Curves inside an egui panel, drawn in egui's own pass by a paint callback. `Flower` and `Paint`
//! are the point; `App` only stands in for eframe.
//!
//! `cargo run --release --example egui_panel`

mod common;

use std::f64::consts::TAU;
use std::sync::Arc;

use common::{Example, Host, Result, Target};
use deboor::glam::DVec2;
use deboor::gpu::Renderer;
use deboor::spline::{Ends, Tensioned};
use deboor::{Camera, Color, Curve, CurveId, Scene, Style, View, wgpu};
use egui::mutex::Mutex;
use egui_wgpu::{Callback, CallbackResources, CallbackTrait, ScreenDescriptor};

const POINTS: usize = 14;

struct Flower {
    scene: Arc<Mutex<Scene>>,
    curve: CurveId,
    mu: f64,
    nu: f64,
}

impl Flower {
    fn new() -> Result<Self> {
        let corner = |i| DVec2::from_angle(TAU * i as f64 / POINTS as f64) * [1.0, 0.3][i % 2];
        let points: [_; POINTS] = std::array::from_fn(corner);
        let mut scene = Scene::new();
        scene.add(Curve::polygon(points)?, Style::new(Color::rgb(110, 118, 135), 1.0))?;
        let curve = Curve::new(Tensioned::new(points).with_ends(Ends::Closed))?;
        let curve = scene.add(curve, Style::new(Color::rgb(255, 170, 60), 5.0))?;
        Ok(Self { scene: Arc::new(Mutex::new(scene)), curve, mu: 1.0, nu: 0.0 })
    }

    fn ui(&mut self, ui: &mut egui::Ui) {
        egui::Panel::left("tensions").show(ui, |ui| {
            ui.heading("Tensions");
            let mu = ui
                .add(egui::Slider::new(&mut self.mu, 0.1..=10.0).logarithmic(true).text("bias μ"));
            let nu = ui.add(egui::Slider::new(&mut self.nu, 0.0..=30.0).text("tension ν"));
            if mu.changed() || nu.changed() {
                for joint in 0..POINTS {
                    let edit = self.scene.lock().set_tension(self.curve, joint, self.mu, self.nu);
                    edit.expect("a positive μ and ν are valid");
                }
            }
        });
        egui::CentralPanel::default().show(ui, |ui| {
            egui::Frame::canvas(ui.style()).show(ui, |ui| {
                let (_, rect) = ui.allocate_space(ui.available_size());
                let paint = Paint { scene: Arc::clone(&self.scene), rect };
                ui.painter().add(Callback::new_paint_callback(rect, paint));
            });
        });
    }
}

/// Draws with the `Renderer` that is kept among egui's callback resources.
struct Paint {
    scene: Arc<Mutex<Scene>>,
    rect: egui::Rect,
}

impl CallbackTrait for Paint {
    fn prepare(
        &self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        screen: &ScreenDescriptor,
        encoder: &mut wgpu::CommandEncoder,
        resources: &mut CallbackResources,
    ) -> Vec<wgpu::CommandBuffer> {
        // The view must have the size of the viewport that egui will set.
        let scale = screen.pixels_per_point;
        let viewport =
            egui::epaint::ViewportInPixels::from_points(&self.rect, scale, screen.size_in_pixels);
        let size = [viewport.width_px, viewport.height_px].map(|side| side.max(1) as u32);
        let view = View::new(Camera::window([-1.1, -1.1], [1.1, 1.1]), size)
            .with_pixel_ratio(scale.into());
        let renderer = resources.get_mut::<Renderer>().expect("it is inserted at the start");
        renderer.prepare(device, queue, encoder, &self.scene.lock(), &view).expect("preparing");
        Vec::new()
    }

    fn paint(
        &self,
        _: egui::PaintCallbackInfo,
        pass: &mut wgpu::RenderPass<'static>,
        resources: &CallbackResources,
    ) {
        resources.get::<Renderer>().expect("it is inserted at the start").render(pass);
    }
}

/// The part that eframe would play.
struct App {
    flower: Flower,
    input: egui_winit::State,
    painter: egui_wgpu::Renderer,
}

impl Example for App {
    fn new(host: &Host) -> Result<Self> {
        let mut painter = egui_wgpu::Renderer::new(&host.device, host.format, Default::default());
        painter.callback_resources.insert(Renderer::new(&host.device, host.format)?);
        let (context, root) = Default::default();
        let input = egui_winit::State::new(context, root, &host.window, None, None, None);
        let font = egui::FontData::from_static(epaint_default_fonts::UBUNTU_LIGHT);
        let mut fonts = egui::FontDefinitions::empty();
        fonts.font_data.insert("text".into(), font.into());
        fonts.families.values_mut().for_each(|names| names.push("text".into()));
        input.egui_ctx().set_fonts(fonts);
        Ok(Self { flower: Flower::new()?, input, painter })
    }

    fn event(&mut self, host: &Host, event: &winit::event::WindowEvent) {
        _ = self.input.on_window_event(&host.window, event);
    }

    fn draw(&mut self, host: &Host, encoder: &mut wgpu::CommandEncoder, target: &Target) -> Result {
        let context = self.input.egui_ctx().clone();
        let input = self.input.take_egui_input(&host.window);
        let mut output = context.run_ui(input, |ui| self.flower.ui(ui));
        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.iter().for_each(|delta| {
                self.painter.update_texture(&host.device, &host.queue, id, delta)
            });
        }
        self.input.handle_platform_output(&host.window, output.platform_output);
        let pixels_per_point = output.pixels_per_point;
        let screen = ScreenDescriptor { size_in_pixels: target.size, pixels_per_point };
        let meshes = context.tessellate(output.shapes, pixels_per_point);
        self.painter.update_buffers(&host.device, &host.queue, encoder, &meshes, &screen);
        self.painter.render(&mut target.pass(encoder), &meshes, &screen);
        Ok(())
    }
}

fn main() -> Result {
    common::run::<App>()
}
