//! A host in Rust, whose worker counts the words of a file that the host holds. docs/rust-host.md says how to run it.

use mortise::host::{Call, Context, Error, Host, Plugin, Profile, Value, Worker};
use std::collections::HashMap;

struct Files(HashMap<&'static str, &'static str>);

impl Plugin for Files {
    async fn call(&self, call: Call, context: &Context) -> Result<Value, Error> {
        let path: &str = call.arg(0)?;
        let text = self.0.get(path).ok_or_else(|| Error::plugin(format!("There is no file {path}.")))?;
        context.emit("opened", (path, call.caller()))?;
        Ok(Value::from(*text))
    }
}

async fn run() -> Result<(), Error> {
    let host = Host::new();
    let files = Files(HashMap::from([("notes.md", "Measure twice, cut once.")]));
    host.register(Profile::new("files").methods(["read"]), files)?;
    host.register_worker(Profile::new("words").permissions(["files.read"]), Worker::new("words.js"))?;

    let _opened = host.listen("files", "opened", |payload| show(&format!("{} read {}", payload[1], payload[0])))?;
    let count: u32 = host.call("words", "count", ("notes.md",)).await?;
    show(&format!("It has {count} words"));
    Ok(())
}

fn show(line: &str) {
    let body = web_sys::window().and_then(|window| window.document()?.body()).expect("a page");
    body.append_with_str_2(line, "\n").expect("text fits in a body");
}

fn main() {
    wasm_bindgen_futures::spawn_local(async {
        if let Err(error) = run().await {
            show(&error.to_string());
        }
    });
}
