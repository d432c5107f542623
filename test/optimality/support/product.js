// The product and its end components by their definitions, in plain objects. Nothing here is shared with Rondo.
import { BROKEN, TIME } from './tasks.js';

/** The reachable nodes, the start first. A choice has its `node`, `cost` and `outcomes`: { to, probability, marks }. */
export function productOf(states, monitor) {
  const nodes = new Map();
  const nodeFor = (state, memory) => {
    const key = JSON.stringify([state, memory]);
    if (!nodes.has(key)) nodes.set(key, { id: nodes.size, state, memory, choices: [] });
    return nodes.get(key);
  };
  nodeFor(0, monitor.step(monitor.start, states[0].labels)[0]);
  for (const node of nodes.values()) {
    for (const { cost, time, to } of node.memory === BROKEN ? [] : states[node.state].actions) {
      const outcomes = to.map(([next, probability]) => {
        const [memory, marks] = monitor.step(node.memory, states[next].labels);
        return { to: nodeFor(next, memory), probability, marks: time > 0 ? [...marks, TIME] : marks };
      });
      node.choices.push({ node, cost, time, outcomes });
    }
  }
  return [...nodes.values()];
}

export const nodesOf = (choices) => [...new Set(choices.map(({ node }) => node))];
const marksOf = (choices) => new Set(choices.flatMap(({ outcomes }) => outcomes.flatMap(({ marks }) => marks)));

function reachable(start, allowed) {
  const reached = new Set([start]);
  for (const node of reached) {
    for (const choice of node.choices) if (allowed.has(choice)) for (const { to } of choice.outcomes) reached.add(to);
  }
  return reached;
}

/** The maximal end components among some choices, each as a list of choices. */
function endComponents(choices) {
  const allowed = new Set(choices);
  const reach = new Map(nodesOf(choices).map((node) => [node, reachable(node, allowed)]));
  const returning = choices.filter(({ node, outcomes }) => outcomes.every(({ to }) => reach.get(to)?.has(node)));
  if (returning.length < choices.length) return endComponents(returning);
  const leader = (node) => Math.min(...[...reach.get(node)].map(({ id }) => id));
  const leaders = new Map(nodesOf(choices).map((node) => [node, leader(node)]));
  return [...new Set(leaders.values())].map((id) => choices.filter(({ node }) => leaders.get(node) === id));
}

/** For each option of the monitor: the maximal end components that avoid its `fin` and have all its `inf`. */
export function acceptingComponents(choices, { options }) {
  const found = options.flatMap(({ inf, fin }) =>
    endComponents(choices.filter((choice) => !fin.some((mark) => marksOf([choice]).has(mark)))).filter((component) =>
      inf.every((mark) => marksOf(component).has(mark)),
    ),
  );
  const key = (component) => component.map((choice) => choices.indexOf(choice)).join();
  return [...new Map(found.map((component) => [key(component), component])).values()];
}
