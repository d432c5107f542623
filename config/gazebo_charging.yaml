# yaml-language-server: $schema=mission.schema.json
# A delivery on the workshop's roadmap, for a robot that must charge. Costs are seconds.
#   npm run gazebo -- config/gazebo_charging.yaml --cycles 8
task:
  formula: G F pickup & G (pickup -> X (!pickup U dropoff)) & G !wet
  optimize: pickup
model:
  file: workshop_map.yaml
  roadmap: true
  robot_radius: 0.3
  speed: 0.5 # the max_speed of gazebo_params.yaml
  initial: [1.25, 4.25]
  labels:
    store: { box: [0.5, 0.5, 1.5, 1.5] }
    assembly: { circle: [10.75, 4.25, 0.4] }
    dock: { circle: [1.25, 4.25, 0.3] }
    wet: { box: [6.5, 0, 8.5, 2.5] }
  battery: { lasts: 240, reserve: 0.15 }
  jobs:
    pickup: { at: store, cost: 5 }
    dropoff: { at: assembly, cost: 5 }
    charge: { at: dock, cost: 30, recharge: 1 }
