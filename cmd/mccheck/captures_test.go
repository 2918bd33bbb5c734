package main

import (
	"os"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"mccheck/internal/scenario"
	"mccheck/internal/scenario/carry"
)

// captures holds the flows that the scripts need besides the sample captures.
var captures = map[string]func() *scenario.Scenario{
	"video": func() *scenario.Scenario { return scenario.Flow("mcvideo/6.1.1.10") },
	// The UE never answers the BYE, and the capture goes on for 40 s.
	"unanswered": func() *scenario.Scenario { return scenario.Flow("mcptt/6.1.1.14").SilentFrom("200 BYE") },
	// The Ack leaves out the ack bit that the test's table has.
	"ack-bit": func() *scenario.Scenario {
		s := scenario.Flow("mcvideo/6.1.1.10")
		s.Get("Transmission Control Ack#2").Set(scenario.MessageType(1))
		return s
	},
	// The UE sends Floor Request three times, 1 s apart.
	"retries": func() *scenario.Scenario {
		s := scenario.New()
		c := s.UE.Call(scenario.MCPTT)
		for range 2 {
			c.Ask()
			s.Wait(time.Second - scenario.Gap)
		}
		c.Turn(time.Second)
		c.UE.HangUp()
		s.Idle()
		return s
	},
	// The flows of the two worked examples.
	"group-call": func() *scenario.Scenario {
		s := scenario.New()
		c := s.UE.Call(scenario.MCPTT)
		c.Turn(time.Second)
		c.SS.Send(scenario.FloorTaken)
		c.Ask()
		c.SS.Send(scenario.FloorDeny)
		c.Ask()
		c.SS.Send(scenario.FloorQueuePositionInfo)
		c.Grant()
		c.SS.Send(scenario.FloorRevoke)
		c.Release()
		c.UE.Modify(scenario.Emergency, scenario.ImplicitRequest)
		c.Grant()
		c.Release()
		c.UE.HangUp()
		s.Idle()
		return s
	},
	"alert": func() *scenario.Scenario {
		s := scenario.New()
		const info = "application/vnd.3gpp.mcptt-info+xml"
		const open = `<?xml version="1.0"?><mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>`
		const end = `</mcptt-Params></mcpttinfo>`
		s.UE.Request("MESSAGE").SetHeader("P-Preferred-Service", "urn:urn-7:3gpp-service.ims.icsi.mcptt").
			SetBody(info, open+`<mcptt-request-uri><mcpttURI>`+scenario.GroupID+`</mcpttURI></mcptt-request-uri>`+
				`<alert-ind><mcpttBoolean>true</mcpttBoolean></alert-ind>`+end).Respond(200)
		s.UE.Receive("MESSAGE").SetBody(info, open+`<alert-ind-rcvd><mcpttBoolean>true</mcpttBoolean></alert-ind-rcvd>`+end).Respond(200)
		s.Idle()
		return s
	},
	// The first UE conforms, and the second talks after a deny.
	"two-ues": func() *scenario.Scenario {
		s := scenario.New()
		good := s.UE.Call(scenario.MCPTT)
		good.Turn(time.Second)
		good.UE.HangUp()
		bad := s.AddUE().Call(scenario.MCPTT)
		bad.Ask()
		bad.SS.Send(scenario.FloorDeny)
		bad.UE.Talk(2 * time.Second)
		bad.UE.HangUp()
		s.Idle()
		return s
	},
}

// capture FLOW FILE [sip|media] writes one of the captures, or one half of it.
func capture(ts *testscript.TestScript, _ bool, args []string) {
	var carriers []carry.Carrier
	for _, half := range args[2:] {
		carriers = append(carriers, map[string]carry.Carrier{"sip": carry.OnlySIP, "media": carry.OnlyMedia}[half])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), captures[args[0]]().Bytes(carriers...), 0o666))
}
