-- Uses the server in Neovim, as the manual sets it up. Run it with `nvim --clean -l`, in the root of the checkout.

local page = table.concat(vim.fn.readfile("docs/editor.md"), "\n")
assert(load(page:match("```lua\n(.-)```")))()
vim.cmd("filetype on")

local function wait_for(what, condition)
  assert(vim.wait(20000, condition), "timed out on " .. what)
end

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local folder = vim.fn.tempname()
vim.fn.mkdir(folder)
vim.fn.writefile(vim.fn.readfile("docs/examples/order.medea"), folder .. "/order.medea")
vim.fn.writefile(
  { "# $schema: order.medea", "id: 1", "items: [{sku: 😀, quantity: 4}]", "status: shiped", "" },
  folder .. "/order.yaml"
)
vim.cmd.edit(folder .. "/order.yaml")

wait_for("the error", function() return #vim.diagnostic.get(0) == 1 end)
assert(vim.diagnostic.get(0)[1].code == "unlisted-string")

vim.api.nvim_win_set_cursor(0, { 4, 9 })
vim.lsp.buf.code_action({ apply = true })
wait_for("the fix", function() return lines()[4] == "status: shipped" and #vim.diagnostic.get(0) == 0 end)

vim.api.nvim_win_set_cursor(0, { 5, 0 })
local client = vim.lsp.get_clients()[1]
local position = vim.lsp.util.make_position_params(0, client.offset_encoding)
local offers = client:request_sync("textDocument/completion", position, 20000).result
assert(#offers == 1 and offers[1].label == "note", vim.inspect(offers))

vim.cmd("edit! " .. folder .. "/new.medea")
vim.api.nvim_buf_set_lines(0, 0, -1, true, { "$schema $start", "  $min-length 1" })
wait_for("the server", function() return #vim.diagnostic.get(0) == 1 end)
vim.lsp.buf.format()
assert(lines()[2] == "    $min-length 1", vim.inspect(lines()))
print("Neovim has shown an error, fixed it, completed a key and formatted a schema.\n")
