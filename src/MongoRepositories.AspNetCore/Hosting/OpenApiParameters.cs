using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace MongoRepositories.AspNetCore;

/// <summary>Adds what the binders read, and how they refuse, to each operation of the OpenAPI document.</summary>
internal static class OpenApiParameters
{
    public static async Task AddAsync(OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken token)
    {
        var binders = context.ApplicationServices.GetRequiredService<Binders>();
        var action = context.Description.ActionDescriptor;
        foreach (var read in HandlerParameters.Bound([action, .. action.EndpointMetadata]).SelectMany(one => binders.For(one).Reads))
        {
            var location = read.IsInRoute ? ParameterLocation.Path : ParameterLocation.Query;
            var parameters = operation.Parameters ??= [];
            var existing = parameters.FirstOrDefault(one => one.In == location && QueryText.IsNamed(one.Name ?? "", read.Name));
            if (existing is null && read.IsListed)
            {
                parameters.Add(new OpenApiParameter
                {
                    Name = read.Name,
                    In = location,
                    Required = read.IsInRoute,
                    Description = read.Description,
                    Schema = SchemaOf(read),
                });
            }

            var status = read.IsInRoute ? StatusCodes.Status404NotFound : StatusCodes.Status400BadRequest;
            await AddProblemAsync(operation, status, context, token).ConfigureAwait(false);
        }
    }

    public static async Task AddProblemAsync(
        OpenApiOperation operation, int statusCode, OpenApiOperationTransformerContext context, CancellationToken token)
    {
        var (status, description) = (statusCode.ToString(CultureInfo.InvariantCulture), ReasonPhrases.GetReasonPhrase(statusCode));
        var type = statusCode == StatusCodes.Status400BadRequest ? typeof(HttpValidationProblemDetails) : typeof(ProblemDetails);
        var responses = operation.Responses ??= [];
        if (responses.ContainsKey(status))
        {
            return;
        }

        IOpenApiSchema schema = await context.GetOrCreateSchemaAsync(type, null, token).ConfigureAwait(false);
        if (context.Document is { } document)
        {
            document.AddComponent(type.Name, schema);
            schema = new OpenApiSchemaReference(type.Name, document);
        }

        responses[status] = new OpenApiResponse
        {
            Description = description,
            Content = new Dictionary<string, OpenApiMediaType> { ["application/problem+json"] = new() { Schema = schema } },
        };
    }

    // Not the type's JSON schema: in a URL, an enum is its name and a type with TryParse is text, whatever JSON makes of them.
    private static OpenApiSchema SchemaOf(RequestParameter read)
    {
        var (type, format) = Type.GetTypeCode(read.Type) switch
        {
            _ when read.Type.IsEnum => (JsonSchemaType.String, null),
            TypeCode.Boolean => (JsonSchemaType.Boolean, null),
            >= TypeCode.SByte and <= TypeCode.Int32 => (JsonSchemaType.Integer, "int32"),
            >= TypeCode.UInt32 and <= TypeCode.UInt64 => (JsonSchemaType.Integer, "int64"),
            >= TypeCode.Single and <= TypeCode.Decimal => (JsonSchemaType.Number, "double"),
            _ when read.Type == typeof(DateTime) || read.Type == typeof(DateTimeOffset) => (JsonSchemaType.String, "date-time"),
            _ when read.Type == typeof(DateOnly) => (JsonSchemaType.String, "date"),
            _ when read.Type == typeof(Guid) => (JsonSchemaType.String, "uuid"),
            _ => (JsonSchemaType.String, (string?)null),
        };
        var value = new OpenApiSchema
        {
            Type = type,
            Format = format,
            Minimum = read.Minimum?.ToString(CultureInfo.InvariantCulture),
            Default = read.Default,
            Enum = read.Type.IsEnum ? [.. Enum.GetNames(read.Type).Select(name => (JsonNode)name)] : null,
        };
        return read.MaxValues is null ? value : new() { Type = JsonSchemaType.Array, Items = value, MaxItems = read.MaxValues };
    }
}
