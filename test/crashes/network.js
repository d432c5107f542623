/** The longest that a message can be on its way. */
export const MAX_DELAY = 2;

/** Topics on a bad network. As in DDS, one topic keeps its order, and two topics have none between them. */
export class Network {
  faults = { lost: 0, late: 0, doubled: 0 };
  /** The chance of each of the three, for each message. */
  faultRate = 0;
  #queues = new Map();

  constructor(scene) {
    this.scene = scene;
  }

  send(topic, message) {
    if (this.#happens('lost')) return;
    if (!this.#queues.has(topic)) this.#queues.set(topic, []);
    const due = this.scene.time + (this.#happens('late') ? this.scene.between(0.1, MAX_DELAY) : 0);
    for (let copies = this.#happens('doubled') ? 2 : 1; copies > 0; copies--) {
      this.#queues.get(topic).push({ due, message });
    }
  }

  /** Hands each message that is due to the programs that have a method of its topic's name. */
  deliver(programs) {
    for (const [topic, queue] of this.#queues) {
      for (let left = queue.length; left > 0 && queue[0].due <= this.scene.time; left--) {
        const { message } = queue.shift();
        for (const program of programs) if (program.hears(topic)) program[topic](message);
      }
    }
  }

  #happens(fault) {
    return this.scene.random() < this.faultRate && ++this.faults[fault];
  }
}
