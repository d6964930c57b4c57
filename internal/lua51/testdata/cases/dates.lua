local moment = 1000000000
assert(os.date("!%Y-%m-%d %H:%M:%S", moment) == "2001-09-09 01:46:40")
assert(os.date("!%c|%x|%a %B|%j %U %W %w|%I%p|%%", moment) == "Sun Sep  9 01:46:40 2001|09/09/01|Sun September|252 36 36 0|01AM|%")
local date = os.date("!*t", moment)
assert(date.year == 2001 and date.wday == 1 and date.yday == 252 and date.isdst == false)
assert(os.time(os.date("*t", moment)) == moment)
assert(os.difftime(os.time{year = 2001, month = 1, day = 32}, os.time{year = 2001, month = 2, day = 1}) == 0)
assert(select(2, pcall(os.time, {year = 2001})):find("field 'day' missing"))
