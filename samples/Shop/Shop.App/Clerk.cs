using MongoRepositories;

namespace Shop.App;

/// <summary>Names the user for the audit properties. A web application would return the signed-in user.</summary>
internal sealed class Clerk : IAuditorProvider<string>
{
    public string GetCurrentAuditor() => "front desk";
}
