# yaml-language-server: $schema=mission.schema.json
# A night watch on a route graph. It goes round two doors and the lab as often as it can, sees the server room at least
# every ten minutes, and never runs flat. Costs are seconds.
task:
  formula: patrol(east_door, lab, west_door) & avoid(stairs)
  deadlines:
    - { reach: server_room, within: 600, step: 10 }
model:
  file: office_graph.geojson
  initial: dock
  speed: 0.3
  jobs:
    charge: { at: dock, cost: 300, recharge: 0.1 }
  battery: { lasts: 5400, levels: 200 }
