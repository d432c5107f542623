// What the page's script is given. A place is what gets drawn: a node of a graph, or a cell or block of cells of a
// map. Several states can share one place, as a job's copy of a state does.

/** Whole numbers of `bytes` bytes each, deflated, in base64. */
export interface Packed {
  readonly bytes: 1 | 2 | 4;
  readonly base64: string;
}

/** x and y, with y upwards: in metres or points for a graph, and in places for a map. */
export type PagePoint = readonly [number, number];

export const TERRAIN = { free: 0, margin: 1, wall: 2 } as const;

/** A map. Place row * columns + column is a block of `stride` by `stride` cells, for which one cell stands. */
export interface Floor {
  readonly type: 'floor';
  readonly columns: number;
  readonly rows: number;
  readonly stride: number;
  readonly cellSize: number;
  readonly origin: readonly [number, number, number];
  /** Per place: a TERRAIN. */
  readonly terrain: Packed;
}

/** How the pixels of a roadmap's floor look. */
export interface Tint {
  /** A TERRAIN. */
  readonly terrain: number;
  /** An index into `PageData.labels`, or -1. */
  readonly label: number;
  readonly isZone: boolean;
  readonly isUnexplored: boolean;
}

/** The floor under a roadmap, with its rows from the origin up. */
export interface Backdrop {
  readonly columns: number;
  readonly rows: number;
  readonly cellSize: number;
  readonly origin: readonly [number, number, number];
  readonly tints: readonly Tint[];
  /** Per pixel: an index into `tints`. */
  readonly tintOf: Packed;
}

/** The name of a floor, and the middle of its upper edge. */
export interface Heading {
  readonly text: string;
  readonly at: PagePoint;
}

export interface Network {
  readonly type: 'network';
  readonly inMetres: boolean;
  readonly points: readonly PagePoint[];
  /** Pairs of places that some outcome joins. */
  readonly edges: readonly (readonly [number, number])[];
  readonly backdrop?: Backdrop;
  /** Where floors are drawn apart, the points are not the places' own coordinates. */
  readonly headings?: readonly Heading[];
}

export interface ShownAction {
  readonly name: string;
  readonly cost: number;
  /** From its place to the one that it aims for. */
  readonly aim: PagePoint;
  /** In a graph: likewise to its other likeliest outcomes, and those outcomes in words. */
  readonly strays?: readonly PagePoint[];
  readonly outcomes?: string;
  /** On a roadmap: the start of its route. */
  readonly path?: readonly PagePoint[];
}

/** What the page knows of a state apart from its place. The states of a map share a few of these. */
export interface Profile {
  /** On a map, what follows `<column>,<row>` in the name. */
  readonly name: string;
  /** In a graph whose nodes each stand for several values of variables: the name of the node. */
  readonly placeName?: string;
  /** What a model checker's file says of a state whose name is a number. */
  readonly values?: string;
  /** On a roadmap: whether it only marks where routes pass. */
  readonly isPassage?: boolean;
  /** On a map, where its cell is in the block. */
  readonly cell?: PagePoint;
  /** Indices into `PageData.labels`. */
  readonly labels: readonly number[];
  readonly actions: readonly ShownAction[];
}

export interface ShownVariable {
  readonly name: string;
  /** What one step of its value adds to a valuation, which is one number for the values of all variables. */
  readonly stride: number;
  readonly isBoolean: boolean;
  /** Each value in words. */
  readonly texts: readonly string[];
  /** By how many steps a state may be off the value that was picked, and still be shown for it. */
  readonly leeway: number;
}

/** What a model with variables adds to the page. */
export interface PageValues {
  readonly variables: readonly ShownVariable[];
  readonly valuations: readonly number[];
  /** Per state that is shown: an index into `valuations`. */
  readonly valuationOf: Packed;
  /** Per place: 1 more than the profile that it has whatever the values, or 0 if it has none. */
  readonly placeProfiles: Packed;
}

/** In `PolicyLayer.decisions`. The state's k-th action is `first` + k. */
export const DECISION = { unreachable: 0, lost: 1, first: 2 } as const;

/** The policy in one stage of the task, between detours or on one leg of a detour. */
export interface PolicyLayer {
  readonly stage: number;
  readonly title: string;
  /** Per state that is shown: a DECISION. */
  readonly decisions: Packed;
  /** Per action of each state that is shown: what taking it instead would mean, as an index into `consequences`. */
  readonly alternatives: Packed;
}

/** The one stage that stands for all dead states of the automaton. */
export const BROKEN = -1;

/** One state of the run, and the action that is taken there, if any. */
export interface Moment {
  readonly at: PagePoint | null;
  /** On a roadmap: the corners of the route that led here, without its ends. */
  readonly via?: readonly PagePoint[];
  readonly state: string;
  readonly action: string | null;
  /** The automaton's state, or BROKEN. */
  readonly stage: number;
  /** An index into `layers`, or -1. */
  readonly layer: number;
  /** Absent if the cost is per unit of time. */
  readonly cycles?: number;
  readonly cost: number;
  readonly time: number;
  /** Only with variables. */
  readonly valuation?: number;
}

/** A stretch of a route that lies in one layer. */
export interface Stretch {
  readonly role: 'approach' | 'cycle' | 'detour' | 'failure';
  readonly layer: number;
  readonly points: readonly PagePoint[];
}

/** A place's share of all steps or of all cost is given in this many parts. */
export const SHARE_PARTS = 1e7;

export interface PageData {
  readonly ground: Floor | Network;
  readonly labels: readonly { readonly name: string; readonly colour: string; readonly isPainted: boolean }[];
  readonly profiles: readonly Profile[];
  /** Per state that is shown, in the order of their places: its place less that of the state before. */
  readonly placeSteps: Packed;
  readonly profileOf: Packed;
  readonly values?: PageValues;
  readonly layers: readonly PolicyLayer[];
  readonly consequences: readonly string[];
  /** Per place. */
  readonly shares: { readonly time: Packed; readonly cost: Packed };
  readonly routes: readonly Stretch[];
  readonly run: readonly Moment[];
}
