kind: lr_trace
title: Trace your own SLR(1) parser
generate:
  trace_length: 12-14
  traps: [left_recursion]
