// Asks V8 about functions and scripts, through an inspector session inside this process. It opens no
// port, and each answer comes at once.

import type { Debugger, Runtime, Session } from 'node:inspector';
import { createRequire } from 'node:module';

/** The variables of one scope around a function. Only those that some function uses are there. */
export type Variables = Readonly<Record<string, unknown>>;

/** Where a function was written. */
export type Place = Debugger.Location;

/** What lies around a function. */
export interface Surroundings {
  /** From the innermost outward, without the global object. */
  readonly scopes: readonly Variables[];
  readonly place: Place;
}

/** A script or module that V8 has compiled. */
export type Script = Debugger.ScriptParsedEventDataType;

const objectGroup = 'granum';

/** A session. Its constructor throws where Node has no inspector, or forbids it. */
export class Inspector {
  private readonly session: Session;
  /** Objects cross between the program and the session as its field. */
  private readonly box: { value?: unknown } = Object.create(null);
  private readonly boxId: string;
  /** How many scripts this session's own calls have compiled. */
  private ownScripts = 0;

  constructor() {
    const inspector = createRequire('/')('node:inspector') as typeof import('node:inspector');
    this.session = new inspector.Session();
    this.session.connect();
    const name = 'granum inspector';
    Reflect.set(globalThis, name, this.box);
    try {
      const expression = `this[${JSON.stringify(name)}]`;
      this.boxId = this.post<Runtime.EvaluateReturnType>('Runtime.evaluate', {
        expression,
      }).result.objectId!;
    } finally {
      Reflect.deleteProperty(globalThis, name);
    }
  }

  private post<T>(method: string, parameters?: object): T {
    let answer: [Error | null, unknown] | undefined;
    this.session.post(method, parameters, (error, result) => (answer = [error, result]));
    if (!answer || answer[0])
      throw answer?.[0] ?? new Error('The inspector does not answer at once.');
    return answer[1] as T;
  }

  /** Calls a function on the box. */
  private call(functionDeclaration: string, objectId?: string): string | undefined {
    this.ownScripts++;
    const parameters = {
      objectId: this.boxId,
      objectGroup,
      functionDeclaration,
      arguments: [{ objectId }],
    };
    return this.post<Runtime.CallFunctionOnReturnType>('Runtime.callFunctionOn', parameters).result
      .objectId;
  }

  private internalsOf(objectId?: string): Record<string, Runtime.RemoteObject | undefined> {
    const parameters = { objectId, ownProperties: true };
    const { internalProperties = [] } = this.post<Runtime.GetPropertiesReturnType>(
      'Runtime.getProperties',
      parameters,
    );
    return Object.fromEntries(internalProperties.map(({ name, value }) => [name, value]));
  }

  private inGroup<T>(action: () => T): T {
    try {
      return action();
    } finally {
      this.box.value = undefined;
      this.post('Runtime.releaseObjectGroup', { objectGroup });
    }
  }

  /** A copy of a function's scopes. A bound or built-in function has none. */
  lookUp(body: object): Surroundings | undefined {
    return this.inGroup(() => {
      this.box.value = body;
      const internals = this.internalsOf(this.call('function () { return this.value; }'));
      const [list, location] = [internals['[[Scopes]]'], internals['[[FunctionLocation]]']];
      if (!list || !location) return undefined;
      this.call('function (value) { this.value = value; }', list.objectId);
      const all = Array.from(
        this.box.value as ArrayLike<{ description: string; object: Variables }>,
      );
      const scopes = all
        .filter(({ description }) => description !== 'Global')
        .map(({ object }) => object);
      return { scopes, place: location.value as Place };
    });
  }

  /** A number that changes whenever the program has compiled a script. V8 numbers them in order. */
  scriptCount(): number {
    return this.inGroup(() => {
      // A text that was compiled before could get its old script again.
      const made = this.call(`function () { return () => ${this.ownScripts}; }`);
      const { scriptId } = this.internalsOf(made)['[[FunctionLocation]]']!.value as Place;
      return Number(scriptId) - this.ownScripts;
    });
  }

  /**
   * The scripts for which `wants` holds, with their texts. It takes tens of milliseconds, and V8
   * then optimizes its Wasm again.
   */
  scripts(wants: (script: Script) => boolean): [Script, string][] {
    const found: Script[] = [];
    const listener = ({ params }: { params: Script }): void => void found.push(params);
    this.session.on('Debugger.scriptParsed', listener);
    try {
      this.post('Debugger.enable');
      return found.filter(wants).map((script) => {
        const { scriptId } = script;
        const answer = this.post<Debugger.GetScriptSourceReturnType>('Debugger.getScriptSource', {
          scriptId,
        });
        return [script, answer.scriptSource];
      });
    } finally {
      this.session.off('Debugger.scriptParsed', listener);
      this.post('Debugger.disable');
    }
  }
}
