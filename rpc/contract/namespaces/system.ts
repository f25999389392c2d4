// XML-RPC's introspection and batches, which every server has.
import type { Declarations } from '../declaration';
import { array, string } from '../params';
import { ANY_ARRAY, arrayOf, STRING } from '../results';

const METHOD_NAME = string('name', 'A method, with its namespace.');

export const SYSTEM = {
  listMethods: {
    help: 'The names of all methods, sorted.',
    params: [],
    returns: arrayOf(STRING),
    changes: false,
    duringShutdown: true,
  },
  methodHelp: {
    help: 'What a method does, and what it takes.',
    params: [METHOD_NAME],
    returns: STRING,
    changes: false,
    duringShutdown: true,
  },
  methodSignature: {
    help: "The type of a method's result, followed by the types of its parameters.",
    params: [METHOD_NAME],
    returns: arrayOf(STRING),
    changes: false,
    duringShutdown: true,
  },
  multicall: {
    help:
      'Makes several calls, one after another. Gives each result, or a struct of faultCode and faultString. With ' +
      'multicall_wrap=true each result is wrapped in an array of one.',
    params: [array('calls', 'Structs of methodName and params.')],
    returns: ANY_ARRAY,
    // Each call is checked for itself.
    changes: false,
    duringShutdown: true,
  },
} as const satisfies Declarations;
