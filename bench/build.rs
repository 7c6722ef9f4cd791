//! Prepares the contestants that not every machine has.

use std::path::PathBuf;

use schemaglot_codegen::Generator;

fn main() {
    generate_types();
    compile_peer();
    link_simdjson();
}

/// `cargo xtask bench` sets `BENCH_DATA` to its `--data`.
fn generate_types() {
    println!("cargo::rustc-check-cfg=cfg(generated_types)");
    println!("cargo::rerun-if-env-changed=BENCH_DATA");
    let Some(data) = std::env::var_os("BENCH_DATA").map(PathBuf::from) else { return };
    for name in ["canada", "citm_catalog", "events"] {
        let places =
            [".", "schemas", "../schemas"].map(|it| data.join(it).join(format!("{name}.medea")));
        let Some(schema) = places.into_iter().find(|it| it.is_file()) else { return };
        let generator = Generator::new().with_root_name("Document");
        generator.build(schema, format!("{name}.rs")).expect("the schema compiles");
    }
    for name in ["citm_catalog", "twitter"] {
        let places = [".", "schemas", "../schemas"]
            .map(|it| data.join(it).join(format!("{name}.schema.json")));
        let Some(schema) = places.into_iter().find(|it| it.is_file()) else { return };
        let generator = Generator::new().with_root_name("Document");
        generator.build(schema, format!("native_{name}.rs")).expect("the schema compiles");
    }
    println!("cargo::rustc-cfg=generated_types");
}

/// Writes the validators that `jsonschema` makes at compile time, each with the name of its data set.
fn compile_peer() {
    let folder = std::env::var_os("BENCH_DATA").map(|data| PathBuf::from(data).join("schemas"));
    let entries = folder.and_then(|it| it.read_dir().ok()).into_iter().flatten().flatten();
    let (mut types, mut arms) = (String::new(), String::new());
    for (index, entry) in entries.enumerate() {
        if let Some(name) = entry.file_name().to_string_lossy().strip_suffix(".schema.json") {
            let path = entry.path();
            types += &format!(
                "#[jsonschema::validator(path = {path:?}, validate_formats = false)] struct Peer{index};"
            );
            arms += &format!("({name:?}, Peer{index}::is_valid),");
        }
    }
    let code = format!("{types} pub const PEERS: &[(&str, Peer)] = &[{arms}];");
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo sets it"));
    std::fs::write(out.join("compiled_peers.rs"), code).expect("the folder is writable");
}

/// It must be installed, or `SIMDJSON_DIR` must name its prefix.
fn link_simdjson() {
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
