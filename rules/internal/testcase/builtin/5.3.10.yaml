format: 1
kind: procedure
id: 5.3.10
title: Call release, client originated
source: TS 36.579-1 5.3.10; its table was not available, so it follows the test cases that call it and the core specifications

readings:
  - The step numbers are not sourced, so the steps have names.

steps:
  - {id: bye, ue: BYE}
  - {id: ok, ss: 200 (BYE)}
