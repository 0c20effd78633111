/** What a verification that passed has to say, to people and to programs. */
export type Outcome = { lines: string[]; facts: object };
