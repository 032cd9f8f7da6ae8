// Runs the WebAssembly build of MiniZinc from the npm package `minizinc`, which is made for a browser's worker.
//
//     node wasm.cjs PACKAGE_FOLDER < job.json
//
// The job is {"files": {path: text}, "runs": [[argument, ...], ...]}. Each run prints one line: the list of its
// messages, in the format of `minizinc --json-stream`. That of the exit holds the file out.fzn, if the run wrote one.

const fs = require("node:fs");
const path = require("node:path");

require("node:v8").setFlagsFromString("--liftoff-only"); // optimizing the code takes longer than these runs

const dist = path.resolve(process.argv[2], "dist");
const job = JSON.parse(fs.readFileSync(0, "utf8"));
let deliver;
let messages = [];

const start = new Function(
  "require",
  "__dirname",
  "addEventListener",
  "postMessage",
  fs.readFileSync(path.join(dist, "minizinc-worker.js"), "utf8"),
);
start(require, dist, (_, listener) => (deliver = listener), (message) => messages.push(message));

(async () => {
  await deliver({ data: { wasmURL: path.join(dist, "minizinc.wasm"), dataURL: path.join(dist, "minizinc.data") } });
  for (const args of job.runs) {
    messages = [];
    await deliver({ data: { jsonStream: true, files: job.files, args, outputFiles: ["out.fzn"] } });
    console.log(JSON.stringify(messages));
  }
  process.exitCode = 0; // a run that failed has said so in its messages
})();
