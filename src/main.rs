//! The `mapglass` command.

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu", target_feature = "crt-static"))]
    use_only_built_in_name_services();
    mapglass::run()
}

/// A static glibc would load the plug-ins that the host's nsswitch.conf names. Those belong to
/// another glibc, and can crash this one.
#[cfg(all(target_os = "linux", target_env = "gnu", target_feature = "crt-static"))]
fn use_only_built_in_name_services() {
    use std::ffi::{c_char, c_int};
    unsafe extern "C" {
        fn __nss_configure_lookup(database: *const c_char, services: *const c_char) -> c_int;
    }
    for (database, services) in [(c"hosts", c"files dns"), (c"passwd", c"files")] {
        // SAFETY: it is declared as in <nss.h>, the strings are static, and no other thread runs.
        unsafe { __nss_configure_lookup(database.as_ptr(), services.as_ptr()) };
    }
}
