//! The race of the compute stages against a shader written the usual way.

use deboor::bench::deviation::span_point;
use deboor::bench::lanes::busy_share;
use deboor::bench::rig::{Job, Lines, Rig, stage_ms};
use deboor::bench::workloads::span_count;
use deboor::glam::{DVec3, Vec4};
use deboor::gpu::{Headless, Stats, Vertex};
use deboor::spline::Net;
use deboor::wgpu::util::DeviceExt;
use deboor::wgpu::{self, BufferUsages};

use crate::cpu::Contestant;
use crate::flatteners::Kurbo;
use crate::report::{Output, PeerTimes, Report};
use crate::suite::Workload;
use crate::{Result, SECONDS, TOLERANCE};

pub const COMPARISON: &str = "gpu/textbook";

/// As in the shader.
const WORKGROUP: u32 = 64;

pub fn compare(rig: &mut Rig, workload: &Workload, report: &mut Report) -> Result {
    let (scene, job) = (&workload.scene, Job::Tessellate(TOLERANCE));
    let upload = rig.load(scene, job)?;
    let stats = rig.rerun(scene, job)?;
    let peer = Textbook::new(&rig.gpu, workload, &rig.polylines(scene)?)?;

    let (times, peer_ms) = rig.race(SECONDS, scene, job, &mut |gpu| peer.run(gpu))?;

    let (reference, lines) = (workload.reference(), peer.polylines(&rig.gpu)?);
    let deviation = Some(rig.polylines(scene)?.deviation(reference));
    let ours = Output { segments: stats.segments as usize, deviation };
    let theirs = Output {
        segments: lines.iter().map(|line| line.len() - 1).sum(),
        deviation: Some(reference.deviation(lines.len(), |index| lines[index].clone())),
    };
    let peer_times = PeerTimes { whole: None, prepared: Some(peer_ms) };
    report.race(COMPARISON, workload, (times, ours), (peer_times, theirs));

    let laps: Vec<_> =
        (0..3).map(|_| rig.rerun(scene, job)).collect::<std::result::Result<_, _>>()?;
    let mut figures = Vec::new();
    figures.extend(
        stage_ms(&laps)
            .into_iter()
            .flat_map(|ms| ["count ms", "scan ms", "de Boor ms"].into_iter().zip(ms)),
    );
    figures.push(("lanes at work %", 100.0 * busy_share(&mut rig.gpu, scene, TOLERANCE)?));
    figures.extend(traffic(workload, &stats, upload.stats.uploaded_bytes));
    if let Some(mut kurbo) = workload.paths().map(Kurbo::new) {
        kurbo.run();
        figures.push(("segments over kurbo's", stats.segments as f64 / kurbo.counts()[1] as f64));
    }
    report.note("gpu/stages", workload, figures);
    Ok(())
}

/// The count and de Boor stages each read the scene once, and the first leaves the second a word
/// for each span. Searches, and loads that a neighbouring thread repeats, are left to the caches.
fn traffic(workload: &Workload, stats: &Stats, scene_bytes: u64) -> [(&'static str, f64); 2] {
    let (words, vertices) = (4.0 * span_count(&workload.scene) as f64, stats.vertices as f64);
    [
        ("bytes read a vertex", (2.0 * scene_bytes as f64 + words) / vertices),
        ("bytes written a vertex", size_of::<Vertex>() as f64 + words / vertices),
    ]
}

/// The part of a net between two jumps. The shader knows no jumps, so each is a curve to it.
struct Part<'a> {
    net: Net<'a>,
    /// The first control points of its first span and of its last.
    spans: [usize; 2],
    vertices: usize,
}

impl Part<'_> {
    /// The point at a fraction of the domain, in f64.
    fn point(&self, fraction: f64) -> DVec3 {
        let [first, last] = self.spans;
        let breaks = &self.net.knots[first + self.net.degree..=last + self.net.degree + 1];
        let (start, end) = (breaks[0], breaks[breaks.len() - 1]);
        let t = (start + fraction * (end - start)).min(end);
        let span = breaks.partition_point(|&knot| knot <= t && knot < end) - 1;
        span_point(&self.net, first + span, (t - breaks[span]) / (breaks[span + 1] - breaks[span]))
    }
}

/// It is given our vertex count for each curve, so it neither counts nor scans.
struct Textbook<'a> {
    parts: Vec<Part<'a>>,
    pipeline: wgpu::ComputePipeline,
    group: wgpu::BindGroup,
    output: wgpu::Buffer,
}

impl<'a> Textbook<'a> {
    fn new(gpu: &Headless, workload: &'a Workload, ours: &Lines) -> Result<Self> {
        let mut parts: Vec<Part> = Vec::new();
        for net in workload.scene.iter().map(|item| item.curve.net()) {
            for span in net.spans() {
                if span.starts_run {
                    let vertices =
                        (parts.len() < ours.count()).then(|| ours.get(parts.len()).len());
                    let vertices =
                        vertices.filter(|&count| count > 1).ok_or("our output lacks a curve")?;
                    parts.push(Part { net, spans: [span.first; 2], vertices });
                } else if let Some(part) = parts.last_mut() {
                    part.spans[1] = span.first;
                }
            }
        }
        let (mut curves, mut points, mut knots, mut total) =
            (Vec::new(), Vec::new(), Vec::new(), 0);
        for &Part { net, spans: [first, last], vertices } in &parts {
            let own = first..last + net.degree + 1;
            let record = [total, vertices, points.len(), own.len(), knots.len(), net.degree];
            curves.extend(record.map(|field| field as u32));
            knots.extend(net.knots[first..=own.end + net.degree].iter().map(|&knot| knot as f32));
            points.extend(own.map(|index| {
                let weight = net.weights.map_or(1.0, |weights| weights[index]);
                (net.points[index].extend(1.0) * weight).as_vec4()
            }));
            total += vertices;
        }

        let device = gpu.device();
        let buffer = |contents: &[u8]| {
            let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
            device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents,
                usage,
            })
        };
        let textbook = gpu.submit(|_| {
            let buffers = [
                buffer(bytemuck::cast_slice(&curves)),
                buffer(bytemuck::cast_slice(&points)),
                buffer(bytemuck::cast_slice(&knots)),
                buffer(bytemuck::cast_slice(&vec![Vec4::ZERO; total])),
            ];
            let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: None,
                layout: None,
                module: &device.create_shader_module(wgpu::include_wgsl!("textbook.wgsl")),
                entry_point: None,
                compilation_options: Default::default(),
                cache: None,
            });
            let entries = (0..).zip(&buffers).map(|(binding, buffer)| wgpu::BindGroupEntry {
                binding,
                resource: buffer.as_entire_binding(),
            });
            let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &pipeline.get_bind_group_layout(0),
                entries: &entries.collect::<Vec<_>>(),
            });
            let [.., output] = buffers;
            Ok(Self { parts, pipeline, group, output })
        });
        Ok(textbook?)
    }

    fn run(&self, gpu: &Headless) -> Result {
        let groups = ((self.output.size() / size_of::<Vec4>() as u64) as u32).div_ceil(WORKGROUP);
        let rows = groups.div_ceil(gpu.device().limits().max_compute_workgroups_per_dimension);
        Ok(gpu.submit(|encoder| {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&self.pipeline);
            pass.set_bind_group(0, &self.group, &[]);
            pass.dispatch_workgroups(groups.div_ceil(rows), rows, 1);
            Ok(())
        })?)
    }

    /// Its equal steps keep no tolerance, so this also checks that each vertex is the right one.
    fn polylines(&self, gpu: &Headless) -> Result<Vec<Vec<DVec3>>> {
        let output: Vec<Vec4> = gpu.download(self.output.slice(..))?;
        let mut points = output.iter().map(|point| point.truncate().as_dvec3());
        let line = |part: &Part| {
            let line: Vec<_> = points.by_ref().take(part.vertices).collect();
            let reach = part.net.points.iter().map(|point| point.length()).fold(0.0, f64::max);
            // A parameter in f32 is off by more, the more spans there are.
            let allowed = 1e-6 * reach * (10 + part.net.points.len()) as f64;
            let expected = |index: usize| part.point(index as f64 / (part.vertices - 1) as f64);
            let is_right =
                (0..).zip(&line).all(|(i, point)| point.distance(expected(i)) <= allowed);
            if is_right { Ok(line) } else { Err("the textbook shader is off the curves".into()) }
        };
        self.parts.iter().map(line).collect()
    }
}
