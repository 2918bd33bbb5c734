format: 1
kind: procedure
id: 5.3.4
title: Session establishment or modification, client terminated, with no provisional response but 100
source: TS 36.579-1 5.3.4; its table was not available, so it follows the test cases that call it and the core specifications

readings:
  - Only the numbers of steps 2 and 4 are sourced, so the other steps have names.
  - The title excludes a 180 or 183 from the UE, so one fails the procedure, unless the server asked for a manual answer.

fits:
  header.Answer-Mode: {not: Manual}

steps:
  - {id: radio-setup, radio: "if it is idle, the UE is paged and a bearer is set up"}
  - id: 2
    ss: INVITE
    expect:
      header.Answer-Mode: {not: Manual, fault: asks for a manual answer}
  - {id: trying, ue: 100 (INVITE), optional: true}
  - {id: no-ringing, ue: 18x (INVITE), forbidden: true}
  - {id: 4, ue: 200 (INVITE), conditions: [INVITE-RSP]}
  - {id: ack, ss: ACK}
