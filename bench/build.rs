//! Links simdjson, if it is installed or `SIMDJSON_DIR` names its prefix.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(simdjson)");
    println!("cargo::rerun-if-changed=src/simdjson.cpp");
    println!("cargo::rerun-if-env-changed=SIMDJSON_DIR");
    let mut build = cc::Build::new();
    if let Ok(prefix) = std::env::var("SIMDJSON_DIR") {
        build.include(format!("{prefix}/include"));
        println!("cargo::rustc-link-search={prefix}/lib");
        println!("cargo::rustc-link-arg=-Wl,-rpath,{prefix}/lib");
    }
    if build
        .cpp(true)
        .std("c++17")
        .cargo_warnings(false)
        .file("src/simdjson.cpp")
        .try_compile("shim")
        .is_ok()
    {
        println!("cargo::rustc-link-lib=simdjson");
        println!("cargo::rustc-cfg=simdjson");
    }
}
