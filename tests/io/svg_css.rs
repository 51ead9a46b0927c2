//! CSS in SVG, with the values that the CSS specifications give.

use deboor::glam::DVec3;
use deboor::io::{Document, Format::Svg};
use deboor::scene::{Dash, Join, Paint, Unit};

use crate::common::*;

fn svg(body: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' width='200' height='100'>\n{body}</svg>")
}

fn line(attributes: &str) -> String {
    format!("<path d='M10 20H30' fill='none' {attributes}/>")
}

fn paints(document: &Document) -> Vec<Paint> {
    document.scene.iter().map(|item| item.style.paint.clone()).collect()
}

#[test]
fn variables_inherit_through_groups_and_use() {
    let body = format!(
        "<style>:root {{ --ink: red; --Ink: black; --w: 2px }} /* }} */ .b {{ --ink: var(--other, var(--no, blue)) }}
         @media print {{ path {{ stroke: gray !important }} }}
         path {{ stroke: var(--ink); stroke-width: calc((var(--w) + 1px) * 2) }}</style>
         <defs>{}</defs>{}<g class='b'>{}</g><use href='#p' style='--ink: lime'/><use id='u' href='#p' class='b'/>
         <g style='--ink: var(--ink)'>{}</g>",
        line("id='p'"),
        line("stroke='black'"),
        line(""),
        line("style='stroke: var(--ink, #010203)'"),
    );
    let document = read_clean(svg(&body), Svg);
    let colors = [[255, 0, 0], [0, 0, 255], [0, 255, 0], [0, 0, 255], [1, 2, 3]];
    assert_eq!(paints(&document), colors.map(|[r, g, b]| solid(r, g, b, 255)));
    assert!(document.scene.iter().all(|item| item.style.width == 6.0));
    assert_eq!(names(&document), ["", "", "", "u", ""]);
}

#[test]
fn modern_colours() {
    for (text, [r, g, b, a]) in [
        ("rgb(0 0 255 / 50%)", [0, 0, 255, 128]),
        ("hsl(120deg 100% 25%)", [0, 128, 0, 255]),
        ("hsl(0.5turn, 100%, 50%)", [0, 255, 255, 255]),
        ("hwb(0 20% 20%)", [204, 51, 51, 255]),
        ("OKLCH(62.8% 0.2577 29.23)", [255, 0, 0, 255]),
        ("lab(50 0 0)", [119, 119, 119, 255]),
        ("color(display-p3 0 1 0)", [0, 255, 0, 255]),
        ("color-mix(in srgb, red 20%, rgb(0, 0, 255))", [51, 0, 204, 255]),
        ("light-dark(#123, white)", [17, 34, 51, 255]),
        ("url(#gone) oklab(0 0 0)", [0, 0, 0, 255]),
        ("currentcolor", [0, 0, 102, 255]),
    ] {
        let document =
            read_clean(svg(&line(&format!("stroke='{text}' color='rgb(0 0 40%)'"))), Svg);
        assert_eq!(paints(&document), [solid(r, g, b, a)], "{text}");
    }
}

#[test]
fn a_paint_that_cannot_be_read_loses_no_line() {
    let (black, red) = (solid(0, 0, 0, 255), solid(255, 0, 0, 255));
    for (body, expected) in [
        (line("stroke='device-cmyk(0 0 0 1)'"), &black),
        (line("style='stroke: var(--unset)'"), &black),
        (format!("<g stroke='cmyk(1)'>{}</g>", line("")), &black),
        (format!("<g stroke='red'>{}</g>", line("stroke='cmyk(1)'")), &red),
        ("<path d='M0 0H5V5' fill='red' stroke='null'/>".into(), &red),
        ("<g fill='none'><path d='M0 0H5V5' fill='spot(1)'/></g>".into(), &black),
    ] {
        let document = read(svg(&body), Svg);
        assert_eq!(paints(&document), std::slice::from_ref(expected), "{body}");
        assert_says(&document.warnings[0], &["line 2", "cannot be read"]);
    }
    assert_eq!(paints(&read_clean(svg(&line("style='stroke: red; stroke: cmyk(1)'")), Svg)), [red]);
    for nothing in ["None", "", "initial"] {
        assert!(
            read(svg(&line(&format!("stroke='{nothing}'"))), Svg).scene.is_empty(),
            "{nothing}"
        );
    }
}

#[test]
fn css_transforms() {
    for (style, [x, y]) in [
        ("transform: translate(1in, 10%)", [126.0, 30.0]),
        ("transform: rotate(0.25turn) translateX(5px)", [-20.0, 35.0]),
        ("transform: rotateY(180deg) scale3d(2, 50%, 9)", [-60.0, 10.0]),
        ("transform: skewX(45deg)", [50.0, 20.0]),
        ("transform: none", [30.0, 20.0]),
        ("transform: translateY(1px); scale: 2; translate: 1px 2px; rotate: 90deg", [-41.0, 62.0]),
        ("transform: rotate(180deg); transform-origin: center", [170.0, 80.0]),
        (
            "transform: rotate(90deg); transform-origin: center; transform-box: fill-box",
            [20.0, 30.0],
        ),
        ("transform: translateX(-50%); transform-box: fill-box", [20.0, 20.0]),
    ] {
        let path = line(&format!("id='p' stroke='red' transform='scale(7)' style='{style}'"));
        let document = read_clean(svg(&(path + "<use href='#p'/>")), Svg);
        assert_eq!(names(&document), ["p", ""]);
        for end in curves(&document).iter().map(|curve| at(curve, 1.0)) {
            assert!(end.distance(DVec3::new(x, y, 0.0)) < 1e-4, "{style}: {end}");
        }
    }
}

#[test]
fn strokes_that_do_not_scale_and_joins() {
    let body = format!(
        "<style>.thin {{ vector-effect: non-scaling-stroke }}</style>
         <g transform='scale(10)' stroke='red' stroke-width='2' stroke-dasharray='3 1' class='thin'
         shape-rendering='crispEdges' stroke-miterlimit='9'>{}{}</g>",
        line("class='thin' stroke-linejoin='round'"),
        line("")
    );
    let document = read_clean(svg(&body), Svg);
    let [thin, wide] = [0, 1].map(|index| &items(&document)[index].style);
    assert_eq!((thin.width, thin.unit, thin.join), (2.0, Unit::Pixels, Join::Round));
    assert_eq!(thin.dash, Some(Dash::new([3.0, 1.0], Unit::Pixels)));
    assert_eq!(
        (wide.width, wide.unit, wide.join, wide.miter_limit),
        (20.0, Unit::World, Join::Miter, 9.0)
    );
}

#[test]
fn restyling_changes_nothing_else() {
    let more = "<style>rect, .c { stroke-width: 3; font-size: 9px } g > .c { stroke: url(#g) !important }</style>
        <linearGradient id='h'><stop stop-color='red'/></linearGradient><linearGradient id='g' href='#h'/>
        <symbol id='s' viewBox='0 0 2 2'><circle r='1'/></symbol><use href='#s' width='9' height='9'/>
        <g><rect class='c' width='1em' height='2' style='stroke: blue' id='a&amp;&quot;'/></g><text>";
    let plain = crate::svg::SAMPLE.replace("<text>", more);
    let restyled = plain.replace("<marker ", "<g style='--a: 1'/><marker ");
    assert_eq!(content(&read_clean(restyled, Svg)), content(&read_clean(plain, Svg)));
}

#[test]
fn namespaces_that_only_the_dtd_declares() {
    let body = "<svg width='9' height='9' a:b='c'><path id='a' d='M0 0H3V3'/><use l:href='#a'/><use xlink:href='#a'/></svg>";
    let doctype = "<!-- <svg> isn't here --><!DOCTYPE svg PUBLIC '-//W3C//DTD SVG 1.1//EN' 'svg11.dtd' \
        [<!ATTLIST svg xmlns:l CDATA #FIXED 'http://www.w3.org/1999/xlink'>]>";
    assert_eq!(read_clean(format!("{doctype}{body}"), Svg).scene.len(), 3);
    assert_refused(body, Svg, &["line 1", "namespace"]);
}

#[test]
fn a_path_that_returns_but_for_rounding_gets_no_closing_line() {
    let document = read_clean(svg("<path d='M0 0l0.1 1 0.2-1-0.3 0z'/>"), Svg);
    assert_eq!(curves(&document)[0].span_count(), 3);
}

#[test]
fn variables_that_explode_have_no_value() {
    let levels: String =
        (1..60).map(|i| format!("--v{i}: var(--v{0}) var(--v{0});", i - 1)).collect();
    let path =
        line(&format!("style='--v0: 1; {levels} stroke: red; stroke-dasharray: var(--v59)'"));
    assert_eq!(items(&read(svg(&path), Svg))[0].style.dash, None);
}
