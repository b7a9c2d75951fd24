local M = {}

--- A line without its comments, and with quoted text made harmless.
---@param line_number integer
---@return string
local function code_of(line_number)
  ---@param quoted string
  local function mask(quoted)
    return ("x"):rep(vim.fn.strdisplaywidth(quoted))
  end
  local code = vim.fn.getline(line_number):gsub("`[^`]*`", mask):gsub('"[^"]*"', mask)
  return (code:gsub("/%*.-%*/", ""):gsub("//.*", ""))
end

---@param code string
---@return boolean
local function starts_with_bar(code)
  return code:match("^%s*|") ~= nil
end

--- How many brackets a line leaves open. One that it starts by closing is already in its own indent.
---@param code string
---@return integer
local function brackets_opened(code)
  local rest = code:gsub("^%s*[)}]", "")
  return select(2, rest:gsub("[({]", "")) - select(2, rest:gsub("[)}]", ""))
end

--- The value of 'indentexpr'.
---@param line_number integer
---@return integer columns
function M.of_line(line_number)
  local above = vim.fn.prevnonblank(line_number - 1)
  if above == 0 then
    return 0
  end
  local code, code_above = code_of(line_number), code_of(above)

  if starts_with_bar(code) then
    local up_to_arrow = code_above:match("^(.-::)=")
    if up_to_arrow then
      return vim.fn.strdisplaywidth(up_to_arrow)
    end
    return vim.fn.indent(above) + (starts_with_bar(code_above) and 0 or vim.fn.shiftwidth())
  end

  local levels = brackets_opened(code_above)
  while above > 1 and starts_with_bar(code_of(above)) do
    above = vim.fn.prevnonblank(above - 1)
    levels = levels + brackets_opened(code_of(above))
  end
  levels = math.max(-1, math.min(1, levels)) - (code:match("^%s*[)}]") and 1 or 0)
  return math.max(0, vim.fn.indent(above) + levels * vim.fn.shiftwidth())
end

return M
