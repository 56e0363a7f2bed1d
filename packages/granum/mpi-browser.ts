// `granum/mpi` outside Node.

function refuse(): never {
  throw new Error(
    'granum/mpi needs Node. In a page, import it only where `globalThis.process` exists.',
  );
}

export { refuse as commWorld, refuse as decompose };
