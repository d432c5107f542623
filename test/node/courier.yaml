# The site that play_courier.py plays.
task:
  formula: G (call_east -> F serve_east) & G (call_west -> F serve_west)
  per: time
model:
  initial: dock
  wait: 20
  states:
    dock: { actions: { out: { cost: 10, to: hall } } }
    hall:
      actions:
        home: { cost: 10, to: dock }
        east: { cost: 24, to: east }
        west: { cost: 47, to: west }
        door: { if: open, cost: 15, to: west }
    east: { actions: { back: { cost: 24, to: hall } } }
    west: { actions: { back: { cost: 47, to: hall }, door: { if: open, cost: 15, to: hall } } }
  variables:
    load: { range: [0, 2], initial: 0 }
    call_east: { initial: false, rises: 400 }
    call_west: { initial: false, rises: 250 }
    open: { initial: true, rises: 60, falls: 120 }
  battery: { lasts: 1000, levels: 50 }
  jobs:
    pick: { at: hall, cost: 5, set: { load: load + 1 } }
    serve_east: { at: east, if: call_east, cost: 12, set: { call_east: false, load: load - 1 } }
    serve_west: { at: west, if: call_west, cost: 12, set: { call_west: false, load: load - 1 } }
    charge: { at: dock, cost: 60, recharge: 0.3 }
  penalties:
    - { while: call_east, rate: 2 }
    - { while: call_west, rate: 1 }
