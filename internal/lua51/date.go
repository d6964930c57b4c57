package lua51

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"
)

func osTime(L *lua.LState) int {
	if L.Get(1) == lua.LNil {
		return pushNumber(L, float64(time.Now().Unix()))
	}
	table := checkTable(L, 1)
	const required = -1
	field := func(name string, fallback int) int {
		if x, ok := asNumber(L.GetField(table, name)); ok {
			return int(x)
		}
		if fallback == required {
			fail(L, "field '%s' missing in date table", name)
		}
		return fallback
	}
	day, month, year := field("day", required), field("month", required), field("year", required)
	moment := time.Date(year, time.Month(month), day, field("hour", 12), field("min", 0), field("sec", 0), 0, time.Local)
	if stated := L.GetField(table, "isdst"); stated != lua.LNil && lua.LVAsBool(stated) != moment.IsDST() {
		if moment.IsDST() {
			moment = moment.Add(time.Hour)
		} else {
			moment = moment.Add(-time.Hour)
		}
	}
	return pushNumber(L, float64(moment.Unix()))
}

func osDate(L *lua.LState) int {
	format, universal := strings.CutPrefix(optString(L, 1, "%c"), "!")
	moment := time.Now()
	if L.Get(2) != lua.LNil {
		moment = time.Unix(int64(checkInt(L, 2)), 0)
	}
	if universal {
		moment = moment.In(time.FixedZone("GMT", 0))
	}
	if format == "*t" {
		return push(L, dateTable(L, moment))
	}
	var text strings.Builder
	for i := 0; i < len(format); i++ {
		if format[i] == '%' && i+1 < len(format) {
			i++
			text.WriteString(dateField(moment, format[i]))
		} else {
			text.WriteByte(format[i])
		}
	}
	return pushString(L, text.String())
}

func dateTable(L *lua.LState, t time.Time) *lua.LTable {
	names := [...]string{"year", "month", "day", "hour", "min", "sec", "wday", "yday"}
	values := [...]int{t.Year(), int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second(), int(t.Weekday()) + 1, t.YearDay()}
	table := L.CreateTable(0, len(names)+1)
	for i, name := range names {
		table.RawSetString(name, lua.LNumber(values[i]))
	}
	table.RawSetString("isdst", lua.LBool(t.IsDST()))
	return table
}

// dateLayouts has the conversions of strftime, in the C locale, that Go can spell.
var dateLayouts = map[byte]string{
	'a': "Mon", 'A': "Monday", 'b': "Jan", 'B': "January", 'c': time.ANSIC, 'd': "02", 'D': "01/02/06",
	'e': "_2", 'F': time.DateOnly, 'h': "Jan", 'H': "15", 'I': "03", 'j': "002", 'm': "01", 'M': "04",
	'n': "\n", 'p': "PM", 'P': "pm", 'r': "03:04:05 PM", 'R': "15:04", 'S': "05", 't': "\t", 'T': time.TimeOnly,
	'x': "01/02/06", 'X': time.TimeOnly, 'y': "06", 'Y': "2006", 'z': "-0700", 'Z': "MST", '%': "%",
}

func dateField(t time.Time, conversion byte) string {
	if layout, ok := dateLayouts[conversion]; ok {
		return t.Format(layout)
	}
	sinceSunday := int(t.Weekday())
	sinceMonday := (sinceSunday + 6) % 7
	isoYear, isoWeek := t.ISOWeek()
	twoDigits := func(n int) string { return fmt.Sprintf("%02d", n) }
	switch conversion {
	case 'C':
		return twoDigits(t.Year() / 100)
	case 'g':
		return twoDigits(isoYear % 100)
	case 'G':
		return strconv.Itoa(isoYear)
	case 's':
		return strconv.FormatInt(t.Unix(), 10)
	case 'u':
		return strconv.Itoa(sinceMonday + 1)
	case 'U':
		return twoDigits((t.YearDay() + 6 - sinceSunday) / 7)
	case 'V':
		return twoDigits(isoWeek)
	case 'w':
		return strconv.Itoa(sinceSunday)
	case 'W':
		return twoDigits((t.YearDay() + 6 - sinceMonday) / 7)
	}
	return string([]byte{'%', conversion})
}
