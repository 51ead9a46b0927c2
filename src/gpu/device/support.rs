//! What an adapter and a device must offer.

use wgpu::DownlevelFlags;

use crate::gpu::resident::Resident;
use crate::gpu::resident::records::WORKGROUP;
use crate::scene::Error;

/// Whether `adapter` can run the shaders; any that meets WebGPU's standard can. Ask it for a device
/// with [`wgpu::Limits::default`] or the adapter's own limits.
pub fn supports(adapter: &wgpu::Adapter) -> bool {
    let needs = DownlevelFlags::COMPUTE_SHADERS
        | DownlevelFlags::INDIRECT_EXECUTION
        | DownlevelFlags::VERTEX_STORAGE;
    adapter.get_downlevel_capabilities().flags.contains(needs)
        && check_limits(&adapter.limits()).is_ok()
}

pub(crate) fn check_limits(limits: &wgpu::Limits) -> Result<(), Error> {
    macro_rules! require {
        ($($name:ident >= $least:expr),*) => {$(
            if limits.$name < $least {
                let (name, found) = (stringify!($name), limits.$name);
                let reason = format!("its {name} is {found}, and must be at least {}", $least);
                return Err(Error::Device(reason));
            }
        )*};
    }
    require!(
        max_storage_buffers_per_shader_stage >= 8,
        max_compute_workgroup_size_x >= WORKGROUP,
        max_compute_workgroups_per_dimension >= 1,
        max_storage_buffer_binding_size >= Resident::LEAST_BINDING,
        max_buffer_size >= Resident::LEAST_BINDING
    );
    Ok(())
}

/// Software drivers crash if an allocation of their own fails, so this fails a little before them.
pub(crate) fn check_headroom(adapter: &wgpu::AdapterInfo) -> Result<(), Error> {
    const HEADROOM: usize = 128 << 20;
    let mut probe = Vec::<u8>::new();
    // A browser's driver is in another process.
    let shares_memory = adapter.device_type == wgpu::DeviceType::Cpu && !super::browser::IN_BROWSER;
    if shares_memory && probe.try_reserve_exact(HEADROOM).is_err() {
        return Err(Error::Device("out of memory: its driver needs 128 MiB to spare".into()));
    }
    // An allocation that nothing reads would be optimised away.
    std::hint::black_box(probe);
    Ok(())
}
