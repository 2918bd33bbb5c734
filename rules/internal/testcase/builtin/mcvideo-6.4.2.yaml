format: 1
id: mcvideo/6.4.2
title: One-to-one video pull call, client terminated
source: TS 36.579-6 6.4.2; a revision text of unknown version, which quotes Rel-16 of TS 24.281 and TS 24.581

readings:
  - Step 1 speaks of a pre-arranged group call. The title, the purposes and the tables say video pull, and are followed.
  - Table 6.4.2.3.3-4 places the UE's 200 OK in procedure 5.3B.1. It is taken as step 4 of 5.3.4, which step 1 calls.
  - Steps 2-4 begin at step 2 of 5.3B.2, so no Transmission Request is expected. The request is implicit.
  - The quoted release has the UE send its RTP with the SSRC of the grant, so that rule binds here.

purposes:
  - {id: 1, text: The UE accepts the video pull with 200 OK}
  - {id: 2, text: The UE follows transmission control and tells the user}
  - {id: 3, text: The UE leaves the call with a BYE}

fits:
  info.session-type: one-to-one video pull

binding: [mcvideo.media.ssrc]

preamble:
  - {id: registration, ue: REGISTER, optional: true}

steps:
  - id: 1
    call: 5.3.4
    purpose: 1
    with:
      2:
        conditions: [SDP_OFFER, IMPLICIT_GRANT_REQUESTED]
        clause: TS 36.579-6 table 6.4.2.3.3-2
        expect:
          info.session-type: {is: one-to-one video pull, fault: is not for a video pull, clause: TS 36.579-6 table 6.4.2.3.3-3}
      4:
        clause: TS 36.579-6 table 6.4.2.3.3-4
        expect:
          sdp.media: {has: [video, application], fault: does not accept video and transmission control}
  - {id: 2-4, call: 5.3B.2, from: 2, to: 4, purpose: 2}
  - {id: 5, user: ends the transmission}
  - {id: 6, call: 5.3B.7, purpose: 2}
  - {id: 7, user: ends the call}
  - {id: 8, call: 5.3.10, purpose: 3}
