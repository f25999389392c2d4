import { errorMessage } from '../../lib/os/errors';
import { refuse, reply, withBody, type Exchange } from '../http/exchange';
import { toFault } from '../methods/to-fault';
import { decodeCall, type DecodedCall } from '../xmlrpc/decode';
import { encodeFault, encodeResult } from '../xmlrpc/encode';

async function answer({ response, context }: Exchange, { name, params }: DecodedCall): Promise<void> {
  const { log } = context.supervisor;
  let xml: string[];
  try {
    if (log.wants('trace')) log.write('trace', `XML-RPC method called: ${JSON.stringify(name.slice(0, 200))}`);
    const outcome = context.methods.call(context, name, params);
    xml = encodeResult(outcome instanceof Promise ? await outcome : outcome);
  } catch (error) {
    xml = [encodeFault(toFault(error, name, log))];
  }
  reply(response, 200, 'text/xml', xml);
}

export function serveXmlRpc(exchange: Exchange): void {
  const { request, response, context } = exchange;
  if (request.method !== 'POST') return refuse(response, { status: 400, reason: 'XML-RPC calls are POSTed' });
  withBody(exchange, (body) => {
    let call: DecodedCall;
    try {
      call = decodeCall(body);
    } catch (error) {
      // The request itself stays out of the log: it may hold a secret.
      const reason = errorMessage(error).slice(0, 200);
      context.supervisor.log.write('error', `XML-RPC request data is invalid: ${reason}`);
      refuse(response, { status: 400, reason });
      return;
    }
    void answer(exchange, call);
  });
}
