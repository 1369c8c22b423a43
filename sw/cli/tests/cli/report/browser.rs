//! Headless Chromium, driven by the DevTools protocol over a pair of pipes.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

/// Chromium reads descriptor 3 and writes 4. As root it starts only without its sandbox.
const LAUNCH: &str = r#"
    [ "$(id -u)" = 0 ] && sandbox=--no-sandbox
    exec "$0" $sandbox --headless --disable-gpu --disable-quic --no-first-run --disable-sync \
        --disable-background-networking --disable-component-update --disable-dev-shm-usage \
        --remote-debugging-pipe --user-data-dir="$1" 3<&0 4>&1 </dev/null >"$1/log" 2>&1"#;

pub struct Browser {
    child: Child,
    messages: Receiver<Value>,
    profile: TempDir,
    session: Option<Value>,
    events: Vec<Value>,
}

impl Browser {
    pub fn start() -> Browser {
        let names = std::env::var("CHROMIUM").into_iter();
        let mut names =
            names.chain(["chromium", "chromium-browser", "google-chrome"].map(String::from));
        let program = names.find_map(|name| which::which(name).ok());
        let program =
            program.expect("this test needs chromium; install it, or name it in $CHROMIUM");
        let (profile, (sender, messages)) = (tempfile::tempdir().unwrap(), channel());
        let mut command = Command::new("sh");
        command.args(["-c", LAUNCH]).arg(program).arg(profile.path());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(child.stdout.take().unwrap()).split(0).map_while(Result::ok);
        std::thread::spawn(move || {
            replies
                .map_while(|bytes| serde_json::from_slice(&bytes).ok())
                .try_for_each(|m| sender.send(m))
        });
        let mut browser = Browser { child, messages, profile, session: None, events: Vec::new() };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let attach = json!({ "targetId": target["targetId"], "flatten": true });
        browser.session = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser
    }

    fn receive(&mut self) -> Value {
        self.messages.recv_timeout(crate::common::HANG_LIMIT).unwrap_or_else(|cause| {
            let log = std::fs::read_to_string(self.profile.path().join("log"));
            panic!("Chromium does not answer: {cause}\n{}", log.unwrap_or_default())
        })
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        let mut request = json!({ "id": 1, "method": method, "params": params });
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        write!(self.child.stdin.as_ref().unwrap(), "{request}\0").unwrap();
        loop {
            let mut message = self.receive();
            if message["id"] == 1 {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    pub fn open(&mut self, page: &Path) {
        self.events.clear();
        self.call("Page.navigate", json!({ "url": format!("file://{}", page.display()) }));
        while !self.events.iter().any(|event| event["method"] == "Page.loadEventFired") {
            let event = self.receive();
            self.events.push(event);
        }
    }

    /// The value of a JavaScript expression, once it has one.
    pub fn run(&mut self, expression: &str) -> Value {
        let params = json!({
            "expression": expression, "returnByValue": true, "awaitPromise": true, "userGesture": true
        });
        let mut reply = self.call("Runtime.evaluate", params);
        assert!(reply["exceptionDetails"].is_null(), "{expression}: {reply}");
        reply["result"]["value"].take()
    }

    /// The text of each element that a selector finds.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let script =
            format!("[...document.querySelectorAll({selector:?})].map(e => e.textContent)");
        serde_json::from_value(self.run(&script)).unwrap()
    }

    /// Presses a key, given its Windows code, on the element that has the focus.
    pub fn press(&mut self, key: &str, code: u8) {
        for kind in ["keyDown", "keyUp"] {
            let event = json!({ "type": kind, "key": key, "windowsVirtualKeyCode": code });
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    /// Since the page was opened: every exception, console message and dialog, and every
    /// request but that for the page itself.
    pub fn complaints(&mut self) -> Vec<String> {
        let page = self.run("new Promise(done => setTimeout(() => done(location.href), 100))");
        let is_complaint = |event: &&Value| match event["method"].as_str().unwrap_or_default() {
            "Network.requestWillBeSent" => {
                let url = event["params"]["request"]["url"].as_str().unwrap();
                !(page == url || url.starts_with("blob:") || url.starts_with("data:"))
            }
            "Runtime.exceptionThrown" | "Runtime.consoleAPICalled" | "Log.entryAdded" => true,
            method => method == "Page.javascriptDialogOpening",
        };
        self.events.iter().filter(is_complaint).map(Value::to_string).collect()
    }
}

impl Drop for Browser {
    /// Chromium ends, with all its helpers, when its pipe closes.
    fn drop(&mut self) {
        drop(self.child.stdin.take());
        while self.messages.recv_timeout(Duration::from_secs(10)).is_ok() {}
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
