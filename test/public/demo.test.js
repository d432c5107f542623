import assert from 'node:assert/strict';
import { join } from 'node:path';
import { startRondo, stopAll } from '../support/ros.js';

async function demo(name, cycles) {
  const mission = join(process.env.RONDO_PUBLIC_DATA, '../cases', name);
  const { status, stdout, stderr } = await (await startRondo(['demo', mission, '--cycles', cycles, '--json'])).ended;
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

describe("rondo demo on Nav2's depot", function () {
  this.timeout(900_000);
  afterEach(stopAll);

  it('runs 500 cycles on its graph within 3% of the plan, and never enters the closed node [long]', async () => {
    const { cycles, acpc, planned_acpc, label_visits } = await demo('depot_graph_delivery.yaml', '500');
    assert.deepEqual([cycles, planned_acpc.toFixed(4)], [500, '51.6575']);
    assert.ok(Math.abs(acpc / planned_acpc - 1) < 0.03, `observed ${acpc}`);
    assert.deepEqual([label_visits.closed, label_visits.pickup, label_visits.dropoff], [0, 500, 499]);
  });

  it('runs on its map at full resolution', async () => {
    const { cycles, acpc, planned_acpc } = await demo('depot_map_delivery.yaml', '2');
    assert.deepEqual([cycles, planned_acpc.toFixed(3)], [2, '111.149']);
    assert.ok(Math.abs(acpc / planned_acpc - 1) < 0.05, `observed ${acpc}`);
  });
});
