// A result handler that lets a listener answer SKIP as well as OK. Any other answer has the event sent again.
//
//   [eventlistener:alerts]
//   result_handler = %(here)s/result-skip.js:handleResult

/** @type {import('supervisord-ts').ResultHandler} */
exports.handleResult = (event, result) => ['OK', 'SKIP'].includes(result.toString());
