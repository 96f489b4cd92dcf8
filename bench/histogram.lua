-- Writes the latencies of one wrk process, in the form that merge.awk reads.
local ffi = require("ffi")

-- wrk's own call for a bucket searches from the first one each time, which takes minutes after a stall. So this reads
-- the counters in place, and checks that they add up.
local function counters(latency)
  local stats = ffi.cast("struct { uint64_t count, limit, min, max, data[1]; } **", latency)[0]
  assert(stats.min == latency.min and stats.max == latency.max, "this wrk keeps its histogram in another form")
  local data, max = ffi.cast("uint64_t *", stats.data), latency.max
  return function(micros) return micros <= max and tonumber(data[micros]) or 0 end
end

-- wrk adds requests that were never sent: for one that took t, also t - gap, t - 2 gap and so on while that is above
-- gap, the mean time between a connection's requests. Each process has its own gap, and a pause counts towards it.
-- Above gap, a bucket has so gained exactly the count of the bucket that is gap higher, and that is taken off again.
local function write(path, label, connections, summary, latency)
  local count_at = counters(latency)
  local each = math.floor(summary.requests / connections)
  local gap = each > 0 and math.floor(summary.duration / each) or math.huge
  local lines = { string.format("-1\t%s\t%d\t%f\n", label, summary.requests, summary.duration / 1e6) }
  local total = 0
  for micros = 0, latency.max do
    local padded = count_at(micros)
    if padded > 0 then
      local real = micros > gap and padded - count_at(micros + gap) or padded
      total = total + real
      lines[#lines + 1] = string.format("%d\t%s\t%d\t%d\n", micros, label, real, padded)
    end
  end
  assert(total == summary.requests, "the histogram has " .. total .. " of " .. summary.requests .. " requests")
  local file = assert(io.open(path, "w"))
  assert(file:write(table.concat(lines)))
  assert(file:close())
end

return { write = write }
