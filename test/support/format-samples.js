// One small mission per format, each as the files that it needs.
import { bmp, drawn, mapYaml, pgm, png } from './images.js';
import { missionText } from './mission-files.js';

export const INLINE = `task:
  formula: G F pickup & G !crash
  tolerance: 0.05
model:
  initial: dock
  states:
    dock:
      labels: [bay]
      pose: [0.0, 1.5]
      actions:
        alpha: { cost: 5, to: { Küche: 0.9, dock: 0.1 } }
        gamma: &sure { cost: 0.001, to: Küche }
    Küche:
      labels: [kitchen]
      pose: [2, 1.5, 3.14]
      actions:
        alpha: { cost: 2.5, to: { dock: 2/3, wreck: 1/3 } }
        beta: { cost: 9, to: dock }
        wait: *sure
    wreck: { labels: [crash] }
  jobs:
    pickup: { at: bay | kitchen, cost: 4, success: 0.95 }
`;

export function geoJson(nodes, edges) {
  const features = [
    ...nodes.map(([properties, coordinates]) => ({
      type: 'Feature',
      properties,
      geometry: { type: 'Point', coordinates },
    })),
    ...edges.map(([startid, endid, more]) => ({
      type: 'Feature',
      properties: { id: 50, startid, endid, ...more },
      geometry: { type: 'MultiLineString' },
    })),
  ];
  const lines = features.map((feature) => JSON.stringify(feature));
  return `{"type": "FeatureCollection", "features": [\n${lines.join(',\n')}\n]}\n`;
}

export const GEOJSON = geoJson(
  [
    [{ id: 0 }, [0, 0]],
    [{ id: 1, name: 'hall' }, [3, 4, 9]],
    [{ id: 2, metadata: { name: 'bay' } }, [3, 0]],
  ],
  [
    [0, 1],
    [1, 0, { cost: 7.5 }],
    [1, 2, { metadata: { abs_speed_limit: 0.25 } }],
    [2, 0, { metadata: { speed_limit: 50 } }],
  ],
);

export const TMAP2 = `name: farm
nodes:
- meta: { node: gate, tag: [entry] }
  node:
    name: gate
    parent_frame: field
    pose:
      orientation: { w: 0.5, x: 0.0, y: 0.0, z: 0.5 }
      position: { x: 0.0, y: 0.0, z: 0.0 }
    edges:
    - edge_id: gate_row
      node: row
      goal: &id001
        target_pose: $node.pose
      config: { top_vel: 0.5 }
- meta: { node: row }
  node:
    name: row
    pose:
      position: { x: 6.0, y: 8.0, z: 3.0 }
    edges:
    - edge_id: row_gate
      node: gate
      goal: *id001
      config: []
`;

export const RMF = `building_name: tower
levels:
  L1:
    lanes:
    - [0, 1, { speed_limit: 0.5 }]
    - [1, 0, { speed_limit: 0 }]
    vertices:
    - [0, 0, { name: dock, is_charger: true, is_parking_spot: false }]
    - [4, 0, { name: '', lift: west }]
  L2:
    lanes:
    - [0, 1, {}]
    - [1, 0, {}]
    vertices:
    - [4, 0, { name: '', lift: west }]
    - [4, 3, { name: ward, is_parking_spot: true, lift: '' }]
`;

export const KTH = `state_dim: [region, load]
state_models:
  region:
    initial: r1
    nodes:
      r1:
        attr: { pose: [[0.5, 1], [1.5]] }
        connected_to: { r2: goto_r2 }
      r2:
        connected_to: { r1: goto_r1, r2: goto_r2 }
  load:
    initial: empty
    nodes:
      empty:
        connected_to: { full: pick }
      full:
        connected_to: { empty: drop }
actions:
  goto_r1: { weight: 3, guard: "1" }
  goto_r2: { weight: 4, guard: "r1 || !full && r2" }
  pick: { weight: 1, guard: "r1" }
  drop: { weight: 2, guard: "r2" }
`;
export const KTH_TASK = 'hard_task: "([]<> full) && ([]<> empty)"\nsoft_task: "[]<> (full && r1)"\n';

export const DRN = `// A comment
@type: MDP
@parameters

@reward_models
time energy
@nr_states
3
@nr_choices
4
@model
state 0 [1, 0] init "at home"
	action go [2, 5]
		1 : 0.75
		0 : 1/4
	action go [0, 1]
		2 : 1
state 1 [0, 0] goal
//[x=1]
	action __NOLABEL__ [0.5, 2]
		0 : 1
state 2 [0, 0]
	action 0 [1, 1]
		0 : 1
`;

export const PRISM = {
  'robot.tra': '# Transitions (MDP)\n3 3 4\n0 0 0 1/4 go\n0 0 1 0.75 go\n0 1 2 1 fall\n1 0 0 1\n',
  'robot.lab': '# Labels\n0="init" 1="deadlock" 2="goal"\n0: 0\n1: 2\n2: 1\n',
  'robot1.srew': '# Reward structure "time"\n# State rewards\n3 2\n0 1\n2 6\n',
  'robot1.trew': '# Reward structure "time"\n# Transition rewards\n3 3 2\n0 0 1 4\n1 0 0 0.5\n',
  'robot2.srew': '# Reward structure "energy"\n# State rewards\n3 1\n1 9\n',
};

export const STORM = {
  'robot.tra': 'mdp\n0 0 0 0.25 \n0 0 1 0.75 \n0 1 1 1\n1 0 0 1\n',
  'robot.lab': '#DECLARATION\ninit goal\n#END\n0 goal\n1 init\n',
  'robot.time.state.rew': '0 1\n',
  'robot.time.trans.rew': '0 0 1 4\n',
};

export const PROGRAM = `// A courier who may slip.
mdp
const int N;
const double slip = 1/4;
formula home = x = 0;
module robot
  x : [0..N];
  full : bool;
  [go] x < N -> 1 - slip : (x'=x + 1) + slip : true;
  [] x = N & !full -> (full'=true);
  [back] full -> (x'=0) & (full'=false);
endmodule
label "goal" = full;
rewards "time"
  true : 1;
  [back] true : N;
endrewards
`;

const ROOM = drawn('#####', '#..?#', '#...#', '#####');

function mapSample(name, image) {
  const labels =
    'labels: { a: { circle: [1.5, 1.5, 0.5] }, b: [{ polygon: [[2, 1], [4, 1], [4, 3]] }, { mask: map.yaml }] }';
  const mission = missionText('file: map.yaml', 'slip: 0.2', 'robot_radius: 0.4', 'initial: [1.5, 1.5]', labels);
  return { 'mission.yaml': mission, 'map.yaml': mapYaml(name), [name]: image };
}

/** Per format: its files. The model file comes second, right after the mission. */
export const SAMPLES = {
  inline: { 'mission.yaml': INLINE },
  GeoJSON: {
    'mission.yaml': missionText(
      'file: graph.geojson',
      'initial: 0',
      'success: 0.9',
      'speed: 1',
      'labels: { a: [hall, 2] }',
      'edges: [{ from: 0, to: hall, both_ways: true, success: 0.5 }]',
    ),
    'graph.geojson': GEOJSON,
  },
  tmap2: { 'mission.yaml': missionText('file: farm.tmap2', 'initial: gate'), 'farm.tmap2': TMAP2 },
  'Open-RMF': { 'mission.yaml': missionText('file: 0.yaml', 'initial: dock', 'lift_cost: 20'), '0.yaml': RMF },
  KTH: {
    'mission.yaml': 'task: { file: task.yaml, optimize: full, soft_task: require }\nmodel: { file: ts.yaml }\n',
    'ts.yaml': KTH,
    'task.yaml': KTH_TASK,
  },
  DRN: { 'mission.yaml': missionText('file: robot.drn', 'cost: time'), 'robot.drn': DRN },
  PRISM: { 'mission.yaml': missionText('file: robot.tra', 'cost: time', 'dead_ends: avoid'), ...PRISM },
  'PRISM program': { 'mission.yaml': missionText('file: robot.prism', 'constants: { N: 2 }'), 'robot.prism': PROGRAM },
  Storm: { 'mission.yaml': missionText('file: robot.tra', 'label_file: robot.lab'), ...STORM },
  'binary PGM': mapSample('map.pgm', pgm(ROOM)),
  'plain PGM': mapSample('map.pgm', `P2\n5 4\n255\n${ROOM.map((row) => row.join(' ')).join('\n')}\n`),
  PNG: mapSample('map.png', png(ROOM, { type: 0 })),
  BMP: mapSample(
    'map.bmp',
    bmp(
      ROOM.map((row) => row.map((grey) => [grey, grey, grey])),
      { depth: 24 },
    ),
  ),
};
