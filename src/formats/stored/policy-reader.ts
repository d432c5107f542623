import { statesNamed } from '../../ltl/named-states.js';
import { choiceNamed } from '../../model/choices.js';
import type { Model } from '../../model/model.js';
import { stateFinder, wordNames } from '../../model/names.js';
import { Problems } from '../../util/problems.js';
import { nearest, suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { Controller, Stage } from '../../verify/controller.js';
import { readText, Source } from '../text.js';
import { readPolicyDocument, type PolicyDocument } from './policy-document.js';

/** Per model state: the policy's letter for the labels that hold there, or -1. */
function matchLetters({ propositions, letters }: PolicyDocument, model: Model): Int32Array {
  // Each proposition splits the classes of states that it holds in.
  const classOf = new Int32Array(model.mdp.stateCount);
  const classes: string[][] = [[]];
  for (const proposition of new Set(propositions)) {
    const split = new Map<number, number>();
    for (const state of statesNamed(model, proposition) ?? []) {
      const within = split.get(classOf[state]) ?? classes.push([...classes[classOf[state]], proposition]) - 1;
      split.set(classOf[state], within);
      classOf[state] = within;
    }
  }
  const key = (holding: readonly string[]): string => JSON.stringify(holding.toSorted());
  const letterByKey = new Map(letters.map((holding, letter) => [key(holding), letter]));
  const letterOfClass = classes.map((holding) => letterByKey.get(key(holding)) ?? -1);
  return classOf.map((found) => letterOfClass[found]);
}

/** Why a line of a table does not fit the model. `state` is -1 if the model lacks it. */
function misfit(source: Source, model: Model, name: string, state: number, action: unknown): string {
  const offset = source.text.indexOf(
    `${JSON.stringify(name)}: ${typeof action === 'string' ? JSON.stringify(action) : ''}`,
  );
  const place = offset < 0 ? source.file : source.place(offset);
  if (state < 0) {
    const near = nearest(name, wordNames(model.states));
    const cure =
      near === undefined ? 'Remove the line, or plan again for this mission.' : `Did you mean ${quote(near)}?`;
    return `${place}: the mission has no state ${quote(name)}. ${cure}`;
  }
  if (typeof action !== 'string') return `${place}: the action of state ${quote(name)} must be a name in quotes.`;
  const offered = model.choiceAction.subarray(model.mdp.choiceStart[state], model.mdp.choiceStart[state + 1]);
  const names = Array.from(offered, (index) => model.actionNames[index]);
  return `${place}: state ${quote(name)} has no action ${quote(action)}. ${suggestion(action, names)}`;
}

/** Reads a policy file and matches its names with a model, which need not be the one that it was planned for. */
export function readPolicy(file: string, model: Model): Controller & Pick<PolicyDocument, 'optimize'> {
  const source = new Source(file, readText(file));
  const document = readPolicyDocument(source);
  const problems = new Problems();
  for (const proposition of document.propositions.filter((name) => !statesNamed(model, name))) {
    const cure = 'Is the policy for another mission?';
    problems.error(
      `${file}: the policy reads the label ${quote(proposition)}, which the mission does not have. ${cure}`,
    );
  }
  problems.check();

  const perState = (): Uint32Array => new Uint32Array(model.mdp.stateCount);
  const stages = document.stages.map((stage): Stage => ({
    ...stage,
    routineOf: perState(),
    choiceOf: perState(),
    legChoiceOf: [],
  }));
  const findState = stateFinder(model.states);
  for (const [index, { stage, routine = -1, leg, actions }] of document.tables.entries()) {
    const { routineOf, choiceOf, legChoiceOf } = stages[stage];
    const choices = leg === undefined ? choiceOf : (legChoiceOf[leg] ??= perState());
    for (const name of Object.keys(actions)) {
      const state = findState(name);
      const action = actions[name];
      const choice = typeof action === 'string' ? choiceNamed(model, state, action) : -1;
      if (choice < 0) problems.error(misfit(source, model, name, state, action));
      else if (choices[state] > 0) {
        problems.error(
          `${file}: tables[${index}] gives state ${quote(name)} a second action in stage ${stage}. Keep one.`,
        );
      } else {
        choices[state] = choice + 1;
        if (leg === undefined) routineOf[state] = routine + 1;
      }
    }
  }
  problems.check();
  const { initial, routines, optimize } = document;
  return { letterOf: matchLetters(document, model), initial, stages, routines, optimize };
}
