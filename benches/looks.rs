//! What each way of drawing adds to a frame, on the adapter and on the CPU.
//!
//! `cargo bench --bench looks [-- --scale FACTOR]`

mod common;

use common::{Result, SECONDS};
use deboor::bench::rig::{FORMAT, Rig};
use deboor::bench::table::{figure, markdown};
use deboor::bench::timing::race;
use deboor::bench::workloads::{SPANS, view, walk};
use deboor::gpu::{Painter, Pipelines, Status};
use deboor::scene::{
    Clip, ColorBy, Coloring, Dash, Join, RenderOptions, Series, Shading, Unit, Values,
};
use deboor::spline::BSpline;
use deboor::{Color, Curve, Scene, Style, View, cpu};
use fastrand::Rng;

#[derive(Clone)]
struct Look {
    scene: Scene,
    view: View,
    options: RenderOptions,
}

fn main() -> Result {
    let (rig, curves) = (common::open()?, (1000.0 * common::scale()?).ceil() as usize);
    let plain = |degree, style: Style| -> Result<Look> {
        let (mut scene, mut rng) = (Scene::new(), Rng::with_seed(1));
        for _ in 0..curves {
            let curve =
                Curve::new(BSpline::new(degree, walk(&mut rng, SPANS + degree, 20.0, true)))?;
            let values = Values::new([Series::spread("age", &curve, &[0.0, 1.0][..])?])?;
            let id = scene.add(curve, style.clone())?;
            scene.set_values(id, values)?;
        }
        Ok(Look { scene, view: view(1.0), options: RenderOptions::default().with_depth(false) })
    };
    let style = Style::new(Color::rgb(30, 120, 180), 2.0);
    let (base, lines) = (plain(3, style.clone())?, plain(1, style.clone())?);
    let seen = |view| Look { view, ..base.clone() };
    let colored = |by: &str| -> Result<Look> {
        let mut look = base.clone();
        look.scene.set_coloring(Some(Coloring::new(ColorBy::from(by))))?;
        Ok(look)
    };
    let looks = [
        ("depth", Look { options: RenderOptions::default(), ..base.clone() }, &base),
        ("strand light", seen(base.view.with_shading(Shading::Strand)), &base),
        ("tube light", seen(base.view.with_shading(Shading::Tube)), &base),
        ("colour by z", colored("z")?, &base),
        ("colour by a value", colored("age")?, &base),
        (
            "a plane that cuts off half",
            seen(base.view.with_clip(Clip::new([[1.0, 0.0, 0.0, -960.0]])?)),
            &base,
        ),
        ("dashes", plain(3, style.clone().with_dash(Dash::new([6.0, 4.0], Unit::Pixels)))?, &base),
        ("mitres, on polylines", plain(1, style.with_join(Join::Miter))?, &lines),
        ("translucency", plain(3, Style::new(Color::rgba(30, 120, 180, 128), 2.0))?, &base),
    ];

    let pipelines = Pipelines::new(rig.gpu.device(), None)?;
    let mut rows =
        vec![["frame time over that without it", "adapter", "CPU"].map(String::from).into()];
    for (name, look, base) in &looks {
        let [mut a, mut b] = [Painter::new(&pipelines, FORMAT)?, Painter::new(&pipelines, FORMAT)?];
        let on_cpu =
            |it: &Look| -> Result { Ok(cpu::render(&it.scene, &it.view, &it.options).map(drop)?) };
        let [with, without, cpu_with, cpu_without] = race(
            SECONDS,
            [
                &mut || frame(&rig, &mut a, look),
                &mut || frame(&rig, &mut b, base),
                &mut || on_cpu(look),
                &mut || on_cpu(base),
            ],
        )?;
        rows.push(vec![name.to_string(), figure(with / without), figure(cpu_with / cpu_without)]);
    }
    print!("{}", markdown(1, &rows));
    Ok(())
}

fn frame(rig: &Rig, painter: &mut Painter, look: &Look) -> Result {
    let (device, queue) = (rig.gpu.device(), rig.gpu.queue());
    loop {
        painter.tessellator_mut().invalidate();
        rig.gpu.submit(|encoder| {
            painter.prepare(device, queue, encoder, &look.scene, &look.view, &look.options)?;
            painter.paint(device, encoder, &rig.canvas)
        })?;
        if painter.tessellator_mut().poll(device)? != Status::Redraw {
            return Ok(());
        }
    }
}
