using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Declarations;

namespace Wavegraph.Runtime.Graphs;

/// <summary>The JSON Schema of graph files, from the nodes' declarations, for completion in a text editor.</summary>
internal static class GraphSchema
{
    private const string Frame = """
        {
          "$schema": "http://json-schema.org/draft-07/schema#",
          "title": "Wavegraph graph",
          "allowComments": true,
          "allowTrailingCommas": true,
          "type": "object",
          "required": ["nodes"],
          "additionalProperties": false,
          "properties": {
            "$schema": { "type": "string" },
            "version": { "enum": [1] },
            "description": { "type": "string" },
            "plugins": { "type": "object", "description": "The plugins and versions that the graph was made with.", "additionalProperties": { "type": "string" } },
            "needs": { "type": "object", "description": "What the graph needs of an input, by which 'wavegraph inspect' recommends it: true, or the least number that will do.", "additionalProperties": { "type": ["boolean", "number"] } },
            "parameters": { "type": "object", "description": "Values that nodes use as \"$name\", and that --set can change." },
            "nodes": { "type": "object", "additionalProperties": { "$ref": "#/definitions/node" } },
            "inputs": { "type": "object", "description": "The inner ports that each input feeds, when the graph is used as a node.", "additionalProperties": { "$ref": "#/definitions/names" } },
            "outputs": { "type": "object", "description": "The wires that the graph offers when it is used as a node.", "additionalProperties": { "type": "string" } },
            "show": { "description": "The wires that the report draws.", "allOf": [{ "$ref": "#/definitions/names" }] },
            "layout": { "type": "object" }
          },
          "definitions": {
            "names": { "type": ["string", "array"], "items": { "type": "string" } },
            "reference": { "type": "string", "pattern": "^\\$", "description": "One of the graph's parameters." },
            "node": {
              "type": "object",
              "required": ["type"],
              "additionalProperties": false,
              "properties": {
                "type": { "anyOf": [{ "type": "string", "pattern": "\\.json$", "description": "A graph used as a node." }] },
                "description": { "type": "string" },
                "inputs": { "type": "object", "additionalProperties": { "$ref": "#/definitions/names" } },
                "parameters": { "type": "object" },
                "assume": { "description": "Facts to take as true of the node's inputs.", "allOf": [{ "$ref": "#/definitions/names" }] },
                "seedName": { "type": "string", "description": "Stands for the node's name where seeds are made. Empty on a subgraph, its nodes draw as they would outside it." },
                "bypass": { "type": "boolean", "description": "Passes the input on untouched." }
              },
              "anyOf": [{ "properties": { "type": { "pattern": "\\.json$" } } }]
            }
          }
        }
        """;

    public static JObject Of(IEnumerable<NodeDescription> nodes)
    {
        var schema = JObject.Parse(Frame);
        var entry = schema["definitions"]!["node"]!;
        foreach (var node in nodes)
        {
            ((JArray)entry["properties"]!["type"]!["anyOf"]!).Add(
                new JObject { ["enum"] = new JArray(node.Type), ["description"] = node.Help }
            );
            ((JArray)entry["anyOf"]!).Add(
                new JObject
                {
                    ["properties"] = new JObject
                    {
                        ["type"] = new JObject { ["enum"] = new JArray(node.Type) },
                        ["inputs"] = Closed(node.Inputs.Select(Input)),
                        ["parameters"] = Closed(node.Parameters.Select(Parameter)),
                    },
                }
            );
        }

        return schema;
    }

    private static JObject Closed(IEnumerable<JProperty> properties) =>
        new() { ["properties"] = new JObject(properties), ["additionalProperties"] = false };

    private static JProperty Input(PortDescription port) =>
        new(
            port.Name,
            new JObject { ["type"] = port.IsMany ? new JArray("string", "array") : "string", ["description"] = $"{port.Type}: {port.Help}" }
        );

    private static JProperty Parameter(ParameterDescription parameter)
    {
        var value = new JObject { ["type"] = parameter.Kind };
        if (parameter.Min is { } min)
            value["minimum"] = min;
        if (parameter.Max is { } max)
            value["maximum"] = max;
        if (parameter.Choices.Count > 0)
            value["enum"] = new JArray(parameter.Choices);
        var forms = new JArray(
            parameter.IsList ? new JObject { ["type"] = "array", ["items"] = value } : value,
            new JObject { ["$ref"] = "#/definitions/reference" }
        );
        if (parameter.IsNullable)
            forms.Add(new JObject { ["type"] = "null" });
        return new(
            parameter.Name,
            new JObject
            {
                ["description"] = $"{parameter.Help} Takes {ParameterCheck.Expectation(parameter)}.",
                ["default"] = parameter.Default,
                ["anyOf"] = forms,
            }
        );
    }
}
