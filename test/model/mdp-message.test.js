import assert from 'node:assert/strict';
import { readMission } from '../../dist/formats/mission/mission.js';
import * as messages from '../../dist/ros/messages/mdp-message.js';
import { taskFromMessage, taskToMessage } from '../../dist/ros/messages/task-message.js';
import { jobOf, placeOf } from '../../dist/model/states.js';
import { described } from '../support/mission-files.js';
import { aisles, room } from '../support/places.js';

const received = (message) => messages.modelFromMessage(messages.sharedMdpMessage(message));
const sent = (mission) => messages.modelToMessage(readMission(mission).model);

describe('Mdp and Task messages', () => {
  it("carry a graph's and a map's whole model, with its jobs and grid", () => {
    for (const mission of [aisles(), room()]) {
      const { model } = readMission(mission);
      const copy = received(messages.modelToMessage(model));
      const structure = ({ mdp, states }) =>
        Array.from({ length: mdp.stateCount }, (_, state) => [placeOf(states, state), jobOf(states, state)]);
      // The message has no field for units, which only word the costs.
      for (const key of Object.keys(model).filter((key) => !['states', 'poses', 'units'].includes(key)))
        assert.deepEqual(copy[key], model[key]);
      assert.deepEqual([described(copy), structure(copy)], [described(model), structure(model)]);
    }
  });

  it('hold no view of a larger buffer, of which rclnodejs would send the wrong part', () => {
    const message = sent(aisles());
    const arrays = [...Object.values(message), ...message.labels.map(({ states }) => states)].filter(
      ArrayBuffer.isView,
    );
    assert.ok(arrays.length > 10 && arrays.every((array) => array.byteLength === array.buffer.byteLength));
  });

  it('need none of the optional fields', () => {
    const empty = { state_names: '', poses: [], choice_intended: [], jobs: [], header: { frame_id: '' } };
    const { states, poses, choiceIntended, frame } = received({ ...sent(aisles()), ...empty });
    assert.deepEqual(
      [states.places, poses, choiceIntended, frame],
      [{ generated: 7, listed: [] }, undefined, undefined, 'map'],
    );
  });

  it('take names with Windows line ends and a final one', () => {
    const message = sent(aisles());
    const model = received({ ...message, state_names: `${message.state_names.replaceAll('\n', '\r\n')}\r\n` });
    assert.equal(model.states.places.listed.join('\n'), message.state_names);
  });

  it('are refused with a reason when their parts disagree', () => {
    const message = sent(room());
    const faults = [
      [{ state_names: 'a\nb' }, /state_names has 2 lines, but choice_start describes 13 states/],
      [{ choice_start: [] }, /no states/],
      [{ labels: [message.labels[0], message.labels[0]] }, /label "shelf" is listed twice/],
      [{ cell_size: NaN }, /cell_size above 0/],
      [{ choice_cost: [1] }, /entries/],
    ];
    for (const [change, reason] of faults) assert.throws(() => received({ ...message, ...change }), reason);
  });

  it('leave the empty texts of a task out', () => {
    const task = { formula: 'G F p', tolerance: 0.02, serviceEvery: 5, minProbability: 0.5 };
    assert.deepEqual(taskFromMessage(taskToMessage(task)), task);
  });
});
