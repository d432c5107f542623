# yaml-language-server: $schema=mission.schema.json
# Three stations use up parts at random, and a robot that carries two refills them from the store. Costs are seconds,
# and each second that a station stands empty costs ten more. Waiting costs less than driving.
task:
  formula: respond(east_empty, fill_east) & respond(west_empty, fill_west) & respond(lab_empty, fill_lab)
  per: time
model:
  file: office_graph.geojson
  initial: dock
  speed: 0.5
  wait: { time: 10, cost: 1 }
  labels: { store: [lobby] }
  variables:
    load: { range: [0, 2], initial: 0 }
    east_empty: { initial: false, rises: 300 }
    west_empty: { initial: false, rises: 400 }
    lab_empty: { initial: false, rises: 600 }
  jobs:
    pick: { at: store, cost: 10, set: { load: load + 1 } }
    fill_east: { at: east_door, if: east_empty, cost: 10, set: { east_empty: false, load: load - 1 } }
    fill_west: { at: west_door, if: west_empty, cost: 10, set: { west_empty: false, load: load - 1 } }
    fill_lab: { at: lab, if: lab_empty, cost: 10, set: { lab_empty: false, load: load - 1 } }
  penalties:
    - { while: east_empty, rate: 10 }
    - { while: west_empty, rate: 10 }
    - { while: lab_empty, rate: 10 }
