format: 1
kind: procedure
id: 5.3A.3
title: Call over a pre-established session, client originated
source: TS 36.579-1 5.3A.3; its table was not available, so it follows the test cases that call it and the core specifications
service: mcptt

readings:
  - Only the numbers of steps 2 to 4 are sourced, so the other steps have names.

fits:
  list: present

steps:
  - {id: radio-setup, radio: "if the UE is idle, a bearer is set up"}
  - {id: 2, ue: REFER}
  - {id: 3, ss: 200 (REFER)}
  - {id: 4, ss: Connect}
  - id: acknowledge
    ue: Acknowledge
    clause: TS 24.380 9.2.2.3.2
    expect:
      control.reason-code: {is: 0 (accepted), fault: refuses the call that the UE asked for}
