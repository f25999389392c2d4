// Converters for the kinds of parameter that only the cluster's methods have.
import { splitCommand } from '../../lib/config/shell-words';
import { regularExpression } from '../../lib/features/cluster/rules/pattern';
import { errorMessage } from '../../lib/os/errors';
import { fault } from '../contract/faults';
import type { ChoiceParam, ParamKind } from '../contract/params';
import { CONVERTERS, type Converters } from '../methods/params';

const LONGEST_COMMAND_ARGUMENTS = 4096;

export const CLUSTER_CONVERTERS: Converters<ParamKind> = {
  ...CONVERTERS,
  choice(given, param) {
    const { name, words, codes } = param as ChoiceParam;
    const text = CONVERTERS.string(given).toUpperCase();
    const word = words.find((each, index) => each.toUpperCase() === text || String(codes?.[index] ?? index) === text);
    if (!word) throw fault('INCORRECT_PARAMETERS', `${name} must be one of ${words.join(', ')}`);
    return word;
  },
  commandArguments(given, { name }) {
    const text = CONVERTERS.string(given);
    try {
      if (text.length > LONGEST_COMMAND_ARGUMENTS)
        throw new Error(`longer than ${LONGEST_COMMAND_ARGUMENTS} characters`);
      splitCommand(text);
    } catch (error) {
      throw fault('INCORRECT_PARAMETERS', `${name}: ${errorMessage(error)}`);
    }
    return text;
  },
  regex(given) {
    const text = CONVERTERS.string(given);
    try {
      return regularExpression(text);
    } catch (error) {
      throw fault('INCORRECT_PARAMETERS', errorMessage(error));
    }
  },
};
