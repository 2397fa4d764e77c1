kind: first_follow
title: FIRST and FOLLOW of your own grammar
ask: [nullable, first, follow]
generate:
  nullable: 2
  traps: [nullable_prefix, nullable_suffix]
