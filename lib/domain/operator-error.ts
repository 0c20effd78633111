/** Something that whoever runs Gatebook can put right. Its message is printed as it is, without a stack. */
export class OperatorError extends Error {}
