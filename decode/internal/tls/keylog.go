package tls

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
)

type random [32]byte

// The two ends of a connection.
const (
	client = iota
	server
)

// secrets holds what the key logs say of one connection.
type secrets struct {
	master []byte
	// early, handshake and traffic are those of TLS 1.3, the last two by sender.
	early              []byte
	handshake, traffic [2][]byte
}

// Keys holds the secrets of all connections, and the budgets that they share. The zero value has none.
type Keys struct {
	byRandom map[random]*secrets
	// trafficSecrets lists them in the order of the logs, for connections whose handshake was not captured.
	trafficSecrets [][]byte
	// resumable maps a TLS 1.2 session ID or ticket to its master secret.
	resumable map[string][]byte
	// held counts the bytes of records that wait for a key, and searched those decrypted in vain.
	held, searched int
}

// AddFile takes a key log that the user named. It refuses a file with a broken line or
// with no secret. Its errors quote nothing from the file.
func (k *Keys) AddFile(name string, text []byte) error {
	number, found := 0, false
	for line := range bytes.Lines(text) {
		number++
		known, err := k.addLine(string(line))
		// The program that writes the log may have been stopped in mid-line.
		if err != nil && (!found || bytes.HasSuffix(line, []byte("\n"))) {
			return fmt.Errorf("%s:%d: %w", name, number, err)
		}
		found = found || known
	}
	if !found {
		return fmt.Errorf("%s: not a TLS key log: no line begins with CLIENT_RANDOM, CLIENT_TRAFFIC_SECRET_0 or the like", name)
	}
	return nil
}

// AddEmbedded takes a key log from a capture, without the lines that are broken.
func (k *Keys) AddEmbedded(text []byte) {
	for line := range bytes.Lines(text) {
		_, _ = k.addLine(strings.TrimRight(string(line), "\x00"))
	}
}

// addLine reads a line of the NSS key log format, and reports whether it gave a secret.
func (k *Keys) addLine(line string) (bool, error) {
	fields := strings.Fields(line)
	if len(fields) == 3 && fields[0] == "RSA" && strings.HasPrefix(fields[1], "Session-ID:") {
		id, idErr := hex.DecodeString(strings.TrimPrefix(fields[1], "Session-ID:"))
		master, masterErr := hex.DecodeString(strings.TrimPrefix(fields[2], "Master-Key:"))
		if idErr != nil || masterErr != nil || len(master) != 48 {
			return false, errors.New("the session ID or the master key is not hexadecimal of the right length")
		}
		k.remember(id, master)
		return true, nil
	}
	if len(fields) == 0 || new(secrets).slot(fields[0]) == nil {
		return false, nil
	}
	if len(fields) != 3 {
		return false, errors.New("a line of a key log has a label, a client random and a secret")
	}
	id, err := hex.DecodeString(fields[1])
	if err != nil || len(id) != len(random{}) {
		return false, errors.New("the client random is not 64 hexadecimal digits")
	}
	secret, err := hex.DecodeString(fields[2])
	if err != nil || len(secret) != 32 && len(secret) != 48 {
		return false, errors.New("the secret is not 64 or 96 hexadecimal digits")
	}
	k.add(fields[0], random(id), secret)
	return true, nil
}

func (k *Keys) add(label string, id random, secret []byte) {
	if k.byRandom == nil {
		k.byRandom = map[random]*secrets{}
	}
	if k.byRandom[id] == nil {
		k.byRandom[id] = &secrets{}
	}
	slot := k.byRandom[id].slot(label)
	if *slot == nil && strings.HasSuffix(label, "_0") {
		k.trafficSecrets = append(k.trafficSecrets, secret)
	}
	*slot = secret
}

func (s *secrets) slot(label string) *[]byte {
	switch label {
	case "CLIENT_RANDOM":
		return &s.master
	case "CLIENT_EARLY_TRAFFIC_SECRET":
		return &s.early
	case "CLIENT_HANDSHAKE_TRAFFIC_SECRET":
		return &s.handshake[client]
	case "SERVER_HANDSHAKE_TRAFFIC_SECRET":
		return &s.handshake[server]
	case "CLIENT_TRAFFIC_SECRET_0":
		return &s.traffic[client]
	case "SERVER_TRAFFIC_SECRET_0":
		return &s.traffic[server]
	}
	return nil
}

func (k *Keys) remember(id, master []byte) {
	if k.resumable == nil {
		k.resumable = map[string][]byte{}
	}
	if len(id) > 0 && master != nil {
		k.resumable[string(id)] = master
	}
}
