// Runs Khronos's validator on every .glb and .gltf below a folder. Fails on any error.
const fs = require("fs");
const path = require("path");
const validator = require("gltf-validator");

/** @param {string} folder @returns {string[]} */
function filesBelow(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const full = path.join(folder, entry.name);
    return entry.isDirectory() ? filesBelow(full) : [full];
  });
}

/** @param {string} folder @returns {Promise<void>} */
async function main(folder) {
  const files = filesBelow(folder).filter((file) => /\.(glb|gltf)$/.test(file));
  /** @type {Record<string, number>} */
  const warnings = {};
  let failed = 0;
  for (const file of files) {
    const { issues } = await validator.validateBytes(new Uint8Array(fs.readFileSync(file)), { maxIssues: 0 });
    for (const { severity, code, pointer, message } of issues.messages) {
      if (severity === 0) console.log(`${file}: ${code} at ${pointer}: ${message}`);
      if (severity === 1) warnings[code] = (warnings[code] ?? 0) + 1;
    }
    failed += Number(issues.numErrors > 0);
  }
  console.log("warnings:", warnings);
  console.log(`validator: ${files.length - failed} passed, ${failed} failed`);
  process.exitCode = Number(failed > 0 || files.length === 0);
}

main(process.argv[2]);
