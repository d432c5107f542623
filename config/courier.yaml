# yaml-language-server: $schema=mission.schema.json
# A courier for five wards, which call at random. It carries two orders from a pharmacy behind a door, and charges when
# that delays the calls least. A second of work costs 1, and a second that a call waits costs 5.
task:
  formula: respond(call_a, serve_a) & respond(call_b, serve_b) & respond(call_c, serve_c) &
    respond(call_d, serve_d) & respond(call_e, serve_e)
  per: time
model:
  file: workshop_map.yaml
  roadmap: true
  robot_radius: 0.25
  speed: 0.2
  initial: [1, 1]
  wait: { time: 15, cost: 0 } # if waiting cost as much as driving, the robot might as well pace about
  labels:
    dock: { point: [1, 1] }
    pharmacy: { point: [1.25, 7.25] }
    a: { point: [4, 7] }
    b: { point: [10.5, 7] }
    c: { point: [10.75, 4.25] }
    d: { point: [10.5, 1] }
    e: { point: [6, 1] }
  zones:
    - { box: [0.75, 6.5, 2, 6.75], if: door_open }
  variables:
    load: { range: [0, 2], initial: 0 }
    door_open: { initial: true, rises: 30, falls: 300 }
    call_a: { initial: false, rises: 900 }
    call_b: { initial: false, rises: 1200 }
    call_c: { initial: false, rises: 1800 }
    call_d: { initial: false, rises: 1800 }
    call_e: { initial: false, rises: 3600 }
  jobs:
    pick: { at: pharmacy, cost: 20, set: { load: load + 1 } }
    serve_a: { at: a, if: call_a, cost: 15, set: { call_a: false, load: load - 1 } }
    serve_b: { at: b, if: call_b, cost: 15, set: { call_b: false, load: load - 1 } }
    serve_c: { at: c, if: call_c, cost: 15, set: { call_c: false, load: load - 1 } }
    serve_d: { at: d, if: call_d, cost: 15, set: { call_d: false, load: load - 1 } }
    serve_e: { at: e, if: call_e, cost: 15, set: { call_e: false, load: load - 1 } }
    charge: { at: dock, cost: 0, time: 300, recharge: 0.1 }
  penalties:
    - { while: call_a, rate: 5 }
    - { while: call_b, rate: 5 }
    - { while: call_c, rate: 5 }
    - { while: call_d, rate: 5 }
    - { while: call_e, rate: 5 }
  battery: { lasts: 7200, levels: 20 }
  # The door may stay shut for any length of time, so no battery is sure to last.
  rescue: { to: dock, cost: 20000, time: 3600 }
