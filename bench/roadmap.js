// From Nav2's warehouse map to a roadmap and a tour of its sites: `npm run bench:roadmap -- DIR`, where DIR holds
// nav2_warehouse. Each row is the median of whole runs in a process of their own, from the files to the plan.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { readOccupancyMap } from '../dist/formats/maps/occupancy.js';
import { readDocument } from '../dist/formats/yaml/parse.js';
import { chooseMapSites, reachedFrom } from '../dist/formats/starter/map-sites.js';
import { centreOf, inMetres, inPixels, pixelAt } from '../dist/site/roadmap/pixels.js';
import { paintFloor } from '../dist/site/roadmap/raster.js';
import { Problems } from '../dist/util/problems.js';
import { seededRandom } from '../dist/util/random.js';

const RUNS = 3;
const RADIUS = 0.3;
const SITES = 25;
const RUN = `
  import { planMission } from ${JSON.stringify(import.meta.resolve('../dist/index.js'))};
  const { result } = planMission(process.argv[1]);
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  const processor = (userCPUTime + systemCPUTime) / 1e6;
  console.log(JSON.stringify({ result, seconds: process.uptime(), processor, megabytes: maxRSS / 1024 }));`;

const given = resolve(process.env.INIT_CWD ?? '.', process.argv[2] ?? '.');
const file = ['', 'maps', 'data/maps']
  .map((part) => join(given, part, 'nav2_warehouse/warehouse.yaml'))
  .find(existsSync);
if (!file) {
  console.error('Usage: npm run bench:roadmap -- DIR, where DIR holds nav2_warehouse.');
  process.exit(2);
}
const map = readOccupancyMap(readDocument(file, new Problems()));
const folder = mkdtempSync(join(tmpdir(), 'rondo-roadmap-'));

/** Random points with room round them, which the robot can reach from the middle of the hall. */
function randomSites(count) {
  const floor = paintFloor({ map, robotRadius: RADIUS + 0.1, regions: new Map(), zones: [] }, file);
  const pixels = reachedFrom(floor, pixelAt(floor, inPixels(floor, chooseMapSites(floor).home)));
  const random = seededRandom(1);
  return Array.from({ length: count }, () => {
    return Object.values(inMetres(floor, centreOf(floor, pixels[Math.floor(random() * pixels.length)])));
  });
}

/** The same map with `factor` times the pixels. Returns its YAML file. */
function resampled(factor) {
  const scale = Math.sqrt(factor);
  const [width, height] = [map.width, map.height].map((length) => Math.floor(length * scale));
  const greys = Buffer.alloc(width * height).map((_, pixel) => {
    const [column, row] = [pixel % width, height - 1 - Math.floor(pixel / width)].map((at) => Math.floor(at / scale));
    return map.pixels[row * map.width + column] === 0 ? 254 : 0;
  });
  writeFileSync(join(folder, 'large.pgm'), Buffer.concat([Buffer.from(`P5 ${width} ${height} 255\n`), greys]));
  const yaml = {
    image: 'large.pgm',
    resolution: map.resolution / scale,
    origin: map.origin,
    negate: 0,
    free_thresh: 0.25,
    occupied_thresh: 0.65,
  };
  writeFileSync(join(folder, 'large.yaml'), JSON.stringify(yaml));
  return join(folder, 'large.yaml');
}

function measure(title, mapFile, sites, regions = []) {
  const labels = Object.fromEntries([
    ...sites.map((point, index) => [`s${index}`, { point }]),
    ...regions.map((centre, index) => [`wet${index}`, { circle: [...centre, 0.6] }]),
  ]);
  const names = Object.keys(labels);
  const avoided = regions.length > 0 ? ` & avoid(${names.slice(sites.length)})` : '';
  const task = { formula: `tour(${names.slice(0, sites.length)})${avoided}` };
  const model = { file: mapFile, roadmap: true, robot_radius: RADIUS, initial: sites[0], labels };
  writeFileSync(join(folder, 'mission.json'), JSON.stringify({ task, model }));
  const runs = Array.from({ length: RUNS }, () =>
    JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', RUN, join(folder, 'mission.json')])),
  );
  const { result, seconds, processor, megabytes } = runs.sort((a, b) => a.seconds - b.seconds)[RUNS >> 1];
  const figures = [
    result.states.model,
    result.acpc.toFixed(1),
    result.tour?.proven,
    seconds.toFixed(1),
    processor.toFixed(1),
    Math.round(megabytes),
  ];
  console.log(`| ${[title, ...figures].join(' | ')} |`);
  return seconds;
}

try {
  const points = randomSites(100);
  const sites = points.slice(0, SITES);
  const isApart = ([x, y]) => sites.every((site) => Math.hypot(site[0] - x, site[1] - y) > 2);
  console.log(`${cpus()[0].model}, Node ${process.version}. The map has ${map.width} by ${map.height} pixels.\n`);
  console.log('| Mission | Places | Tour in m | Proven | Seconds | Processor seconds | Peak MB |');
  console.log('| --- | --- | --- | --- | --- | --- | --- |');
  const usual = measure(`${SITES} sites`, file, sites);
  const large = measure(`${SITES} sites, ten times the pixels`, resampled(10), sites);
  measure(`${SITES} sites and 5 forbidden regions`, file, sites, points.filter(isApart).slice(0, 5));
  measure('100 sites', file, points);
  console.log(`\nTen times the pixels take ${(large / usual).toFixed(1)} times as long.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
