//! The selected curve in the panel: what it is, and the sliders that edit it.

use std::ops::RangeInclusive;

use deboor::Curve;
use egui::{DragValue, Slider, SliderClamping, Ui};

use super::{grid, grouped, row};
use crate::view::model::{Edit, Selection, Viewer, segments};

/// More degrees than this would not fit their tooltip.
const MOST_DEGREES: usize = 100;

pub fn show(ui: &mut Ui, viewer: &mut Viewer) {
    let Some((before, curve)) = viewer.selected() else { return help(ui, viewer) };
    let (mut selection, mut edit) = (before, None);
    let name = viewer.drawing.scene().get(before.id).ok().and_then(|item| item.name.as_deref());
    // With ids of their own, a half-typed number cannot land on the next selection.
    grid(ui, ("curve", before.id, before.point), |ui| {
        row(ui, "Name", name.unwrap_or("none"));
        describe(ui, curve);
        if !viewer.drawing.is_isoline(before.id) {
            edit = interval(ui, curve, &mut selection)
                .or(tensions(ui, curve, &mut selection))
                .or(point(ui, viewer, curve, &selection));
        }
    });
    if viewer.drawing.is_isoline(before.id) {
        ui.weak("An isoline of a surface, which cannot be edited here.");
    }
    viewer.selection = Some(selection);
    if selection.segment != before.segment {
        viewer.select_segment(selection.segment);
    }
    if let Some(edit) = edit.filter(|_| !viewer.is_busy()) {
        viewer.edit(edit);
    }
}

fn help(ui: &mut Ui, viewer: &Viewer) {
    grid(ui, "help", |ui| {
        row(ui, "Click", "select a curve");
        row(ui, "Drag", if viewer.navigation.is_3d() { "orbit" } else { "pan" });
        row(ui, "Right drag", "pan");
        row(ui, "Wheel", "zoom");
        row(ui, "Drop a file", "open it");
    });
}

fn describe(ui: &mut Ui, curve: &Curve) {
    let rational = if curve.net().weights.is_some() { ", rational" } else { "" };
    let closed = if curve.is_closed() { ", closed" } else { "" };
    row(ui, "Type", format!("{}{rational}{closed}", curve.type_name()));
    let degrees = segments::degrees(curve);
    if degrees.iter().all(|degree| *degree == curve.degree()) {
        row(ui, "Degree", curve.degree().to_string());
    } else {
        let shown: Vec<_> = degrees.iter().take(MOST_DEGREES).map(usize::to_string).collect();
        let rest = if degrees.len() > shown.len() { ", …" } else { "" };
        row(ui, "Degrees", shown.join(", ") + rest);
    }
    row(ui, "Points", grouped(curve.points().len()));
}

fn interval(ui: &mut Ui, curve: &Curve, selection: &mut Selection) -> Option<Edit> {
    let (segment, middle) = (selection.segment, selection.first_interval);
    index(ui, "Segment", &mut selection.segment, curve.span_count());
    let length = segments::interval(curve, segment);
    let length = slider(ui, "Interval", length, middle / 20.0..=middle * 20.0)?;
    Some(Edit::Interval { segment, length })
}

fn tensions(ui: &mut Ui, curve: &Curve, selection: &mut Selection) -> Option<Edit> {
    let (joints, joint) = (segments::tensions(curve), selection.joint);
    let old = joints.get(joint)?;
    index(ui, "Joint", &mut selection.joint, joints.len());
    let mu = slider(ui, "Bias μ", old.mu, 0.05..=20.0);
    // ν is measured per unit of the parameter.
    let unit = selection.first_interval.recip();
    let nu = slider(ui, "Tension ν", old.nu, -10.0 * unit..=1000.0 * unit);
    mu.or(nu).map(|_| Edit::Tension { joint, mu: mu.unwrap_or(old.mu), nu: nu.unwrap_or(old.nu) })
}

fn point(ui: &mut Ui, viewer: &Viewer, curve: &Curve, selection: &Selection) -> Option<Edit> {
    let index = selection.point?;
    let mut position = *curve.points().get(index)?;
    let middle = viewer.navigation.middle();
    let pixel = viewer.navigation.shift(position, middle, middle + 1.0).length();
    let mut changed = false;
    for (axis, name) in ["x", "y", "z"].iter().enumerate().take(3 - usize::from(curve.is_planar()))
    {
        ui.weak(if axis == 0 { format!("Point {index}") } else { String::new() });
        let value = DragValue::new(&mut position[axis]).speed(pixel).prefix(format!("{name} = "));
        changed |= ui.add(value.update_while_editing(false)).changed();
        ui.end_row();
    }
    changed.then_some(Edit::Point { index, position })
}

fn index(ui: &mut Ui, name: &str, index: &mut usize, count: usize) {
    ui.weak(name);
    ui.add(Slider::new(index, 0..=count - 1));
    ui.end_row();
}

/// The new value, if there is one. A typed value may lie outside the range.
fn slider(ui: &mut Ui, name: &str, mut value: f64, range: RangeInclusive<f64>) -> Option<f64> {
    ui.weak(name);
    let least = range.end() / 1e4;
    let slider = Slider::new(&mut value, range).logarithmic(true).smallest_positive(least);
    let slider = slider.clamping(SliderClamping::Never).update_while_editing(false);
    let changed = ui.add(slider).changed();
    ui.end_row();
    changed.then_some(value)
}
