format: 1
kind: procedure
id: 5.3A.4
title: Call release that keeps the pre-established session, client originated
source: TS 36.579-1 5.3A.4; its table was not available, so it follows the test cases that call it and the core specifications
service: mcptt

readings:
  - The step numbers are not sourced, so the steps have names.
  - The session must outlast the call. A BYE from the UE within 2 s defeats that; a later one may be the end of the test.

fits:
  list: absent

steps:
  - id: refer
    ue: REFER
    clause: TS 24.379 6.2.4.2
    expect:
      header.Refer-To.method: {is: BYE, fault: lacks method=BYE in its Refer-To}
  - {id: ok, ss: 200 (REFER)}
  - {id: session-kept, ue: BYE, forbidden: true, within: 2s, optional: true, clause: TS 24.380 9.2.2.4.6}
