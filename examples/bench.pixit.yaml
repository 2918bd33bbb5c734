# The values of the bench in the sample captures. Copy it, put in your own, and remove what you do not know:
#
#   mccheck testdata/pcaps/mcvideo-6.1.1.10-pass.pcapng --tc 6.1.1.10 --pixit examples/bench.pixit.yaml
#
# Every key is optional; docs/pixit.md lists them.
format: 1

guard: 10s   # how long an answer may take
grace: 500ms # how long media in flight may go on

parameters:
  px_MCPTT_Group_A_ID: sip:group-a@mc.example
  px_MCPTT_ID_User_A: sip:user-1@mc.example
  px_MCPTT_Client_A_ID: urn:uuid:7d444840-9dc0-41d1-b245-000000000001
  px_MCVideo_Group_A_ID: sip:group-a@mc.example
  px_MCVideo_ID_User_A: sip:user-1@mc.example
  px_MCVideo_Client_A_ID: urn:uuid:7d444840-9dc0-41d1-b245-000000000001

resource-priority:
  normal: mcpttp.1
  imminent-peril: mcpttp.7
  emergency: mcpttp.14

mcptt:
  participating-psi: sip:mcptt-participating@mc.example
  pre-established-psi: sip:mcptt-pre-established@mc.example
  timers:
    T100: 2s # Floor Release
    T101: 2s # Floor Request
  counters:
    C100: 3
    C101: 3

mcvideo:
  participating-psi: sip:mcvideo-participating@mc.example
  timers:
    T100: 2s # Transmission Request
    T101: 2s # Transmission End Request

# For a protected capture. Files are relative to this one.
# keys:
#   esp-sa: esp_sa
#   tls-keylog: [day1.keylog, day2.keylog]
#   csk: 000102030405060708090a0b0c0d0e0f
#   srtcp-key: 000102030405060708090a0b0c0d0e0f:000102030405060708090a0b
