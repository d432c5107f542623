task:
  formula: respond(call_a, serve_a) & respond(call_b, serve_b) & respond(call_c, serve_c) &
    respond(call_d, serve_d) & respond(call_e, serve_e)
  per: time
model:
  file: aws_hospital/hospital.yaml
  roadmap: true
  robot_radius: 0.3
  speed: 0.8
  unknown: blocked
  initial: [0, 16.5]
  wait: 30
  labels:
    { dock: { point: [0, 16.5] }, pharmacy: { point: [-7.6, 14] }, a: { point: [-8.4, -5.5] },
      b: { point: [8.1, -5.5] }, c: { point: [-8.1, -19] }, d: { point: [8.3, -19] }, e: { point: [2.6, -27.5] } }
  zones: [{ box: [-7.5, 11.9, -5.8, 12.2], if: door_open }]
  variables:
    load: { range: [0, 2], initial: 0 }
    door_open: { initial: true, rises: 60, falls: 120 }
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
    charge: { at: dock, cost: 300, recharge: 0.05 }
  penalties:
    [{ while: call_a, rate: 1 }, { while: call_b, rate: 1 }, { while: call_c, rate: 1 },
      { while: call_d, rate: 1 }, { while: call_e, rate: 1 }]
  battery: { lasts: 14400, reserve: 0.1, levels: 100 }
  rescue: { to: dock, cost: 3600 }
