-- A notebook cites by a link to guide/references.md#KEY, which reads well in JupyterLab.
-- On the site that becomes a citation of KEY in references.bib.

local function key_of(inline)
  return inline.t == "Link" and inline.target:match("references%.md#(%w+)$")
end

local function is_text(inline, pattern)
  return inline and inline.t == "Str" and inline.text:match(pattern)
end

function Inlines(inlines)
  for i, inline in ipairs(inlines) do
    local key = key_of(inline)
    if key then
      local mode, before, after = "AuthorInText", inlines[i - 1], inlines[i + 1]
      local words = pandoc.utils.stringify(inline)
      if is_text(before, "%($") and is_text(after, "^%)") then
        mode, before.text, after.text = "NormalCitation", before.text:sub(1, -2), after.text:sub(2)
      end
      local cite = pandoc.Cite(inline.content, { pandoc.Citation(key, mode) })
      if mode == "AuthorInText" and not words:match("^[^']*%d%d%d%d%)?$") then
        -- Not a plain author and year, so keep the words, and add the year
        cite.citations = { pandoc.Citation(key, "SuppressAuthor") }
        cite = pandoc.Span({ pandoc.Str((words:gsub(" %(%d+%)$", ""))), pandoc.Space(), cite })
      end
      inlines[i] = cite
    end
  end
  return inlines
end
