// Prints how long xqlint takes to lint a file, for each of several rounds in one process.
const fs = require("node:fs");
const { XQLint } = require("@quodatum/xqlint");

const [fileName, rounds] = process.argv.slice(2);
const source = fs.readFileSync(fileName, "utf8");

function round() {
  const [wall, cpu] = [performance.now(), process.cpuUsage()];
  const lint = new XQLint(source, { fileName, processor: "basex-10" });
  lint.getMarkers();
  const { user, system } = process.cpuUsage(cpu);
  const parsed = !lint.hasSyntaxError();
  return { wall: (performance.now() - wall) / 1e3, cpu: (user + system) / 1e6, parsed };
}

console.log(JSON.stringify(Array.from({ length: Number(rounds) }, round)));
