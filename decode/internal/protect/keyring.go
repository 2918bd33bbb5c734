// Package protect opens the SRTCP with which TS 33.180 protects control messages.
package protect

import (
	"slices"

	"github.com/pion/srtp/v3"
)

// MasterKey is an SRTCP master key of 16 octets with its salt of 12.
type MasterKey struct{ Key, Salt []byte }

// Keyring is not safe for concurrent use.
type Keyring struct {
	masters []*srtp.Context
	csks    [][]byte

	learnt map[keyInfo]bool
	// byID finds a packet's MIKEY messages by its MKI; cskInfos is for packets without one.
	byID     map[uint32][]keyInfo
	cskInfos []keyInfo

	flows map[flowID]*flow
	// recent holds, by MKI, the derived keys that last opened something, the latest first.
	// Each call of a user has new SSRCs and the same key.
	recent map[string][]*srtp.Context
	// credit is how many derivations may still be tried, and resume is where the last
	// search without an MKI succeeded: flows mostly begin in the order of their uploads.
	credit, resume int
}

// These keep the time linear where many flows meet many MIKEY messages and no MKI pairs them.
const (
	initialCredit = 1 << 16
	// Nothing says whose CSK is whose, so each may be tried on every user, for two services in two directions.
	creditPerKeyPair = 4
	creditPerPacket  = 8
	maxRecent        = 32
	maxSearches      = 3
)

type flowID struct {
	ssrc uint32
	mki  string
}

type flow struct {
	key *srtp.Context
	// failures counts the searches in a row that tried every derivation in vain.
	failures int
}

// NewKeyring returns a keyring with master keys and client-server keys (CSKs).
func NewKeyring(masters []MasterKey, csks [][]byte) *Keyring {
	k := &Keyring{
		csks: csks, credit: initialCredit + creditPerKeyPair*len(csks)*len(csks), recent: map[string][]*srtp.Context{},
		learnt: map[keyInfo]bool{}, byID: map[uint32][]keyInfo{}, flows: map[flowID]*flow{},
	}
	for _, master := range masters {
		k.masters = append(k.masters, newContext(master))
	}
	return k
}

// newContext returns nil for a key of the wrong size, which then opens nothing.
func newContext(m MasterKey) *srtp.Context {
	// A capture repeats packets, so none is refused as a replay.
	c, err := srtp.CreateContext(m.Key, m.Salt, srtp.ProtectionProfileAeadAes128Gcm, srtp.SRTCPNoReplayProtection())
	if err != nil {
		return nil
	}
	return c
}

// Learn takes the key ID and RAND from a MIKEY message, binary or in base64. It ignores other data.
func (k *Keyring) Learn(mikey []byte) {
	info, ok := parseMIKEY(mikey)
	if !ok || k.learnt[info] {
		return
	}
	k.learnt[info] = true
	k.byID[info.id] = append(k.byID[info.id], info)
	if info.isCSK() {
		k.cskInfos = append(k.cskInfos, info)
	}
}

// open returns the RTCP in p. Failing that, wrong says that every key which could apply was tried.
func (k *Keyring) open(p packet) (plain []byte, wrong bool) {
	infos := k.infosFor(p)
	if len(k.masters) == 0 && len(infos) == 0 {
		return nil, false
	}
	k.credit += creditPerPacket
	id := flowID{ssrc: p.ssrc(), mki: string(p.mki)}
	f := k.flows[id]
	if f == nil {
		f = &flow{}
		k.flows[id] = f
	}
	for _, keys := range [...][]*srtp.Context{{f.key}, k.masters, k.recent[id.mki]} {
		for _, key := range keys {
			if plain := decrypt(key, p); plain != nil {
				*f = flow{key: key}
				return plain, false
			}
		}
	}
	// The RTCP of the media has other keys, and is not worth a search that has already failed.
	if f.failures >= maxSearches || f.failures > 0 && !p.startsWithAPP() {
		return nil, true
	}
	return k.search(p, f, infos)
}

func (k *Keyring) infosFor(p packet) []keyInfo {
	if len(k.csks) == 0 {
		return nil
	}
	if id, ok := p.keyID(); ok {
		return k.byID[id]
	}
	return k.cskInfos
}

// search tries each CSK with each MIKEY message, for both services.
func (k *Keyring) search(p packet, f *flow, infos []keyInfo) (plain []byte, wrong bool) {
	for n := range infos {
		i := (k.resume + n) % len(infos)
		for _, csk := range k.csks {
			for _, session := range [...]byte{mcpttSession, mcvideoSession} {
				if k.credit == 0 {
					return nil, false
				}
				k.credit--
				key := newContext(deriveMaster(csk, infos[i], session))
				if plain := decrypt(key, p); plain != nil {
					*f = flow{key: key}
					recent := k.recent[string(p.mki)]
					k.recent[string(p.mki)] = slices.Insert(recent[:min(len(recent), maxRecent-1)], 0, key)
					k.resume = i
					return plain, false
				}
			}
		}
	}
	f.failures++
	return nil, true
}

func decrypt(key *srtp.Context, p packet) []byte {
	if key == nil {
		return nil
	}
	plain, err := key.DecryptRTCP(nil, p.data, nil)
	if err != nil {
		return nil
	}
	return plain
}
